import Foundation

/// Guards a value with a lock. The standard library's `Mutex` needs iOS 18.
final class Locked<Value>: @unchecked Sendable {
  private let lock = NSLock()
  private var value: Value

  init(_ value: Value) { self.value = value }

  func with<Result>(_ body: (inout Value) -> Result) -> Result {
    lock.lock()
    defer { lock.unlock() }
    return body(&value)
  }
}

/// Tells any number of listeners that something has changed.
final class Changes: Sendable {
  private let listeners = Locked<[UUID: AsyncStream<Void>.Continuation]?>([:])

  func stream() -> AsyncStream<Void> {
    let id = UUID()
    let (stream, listener) = AsyncStream.makeStream(
      of: Void.self, bufferingPolicy: .bufferingNewest(1))
    listener.onTermination = { [weak self] _ in self?.listeners.with { $0?[id] = nil } }
    let isFinished = listeners.with { listeners in
      listeners?[id] = listener
      return listeners == nil
    }
    if isFinished { listener.finish() }
    return stream
  }

  func announce() {
    for (_, listener) in listeners.with({ $0 ?? [:] }) { listener.yield() }
  }

  func finish() {
    let all = listeners.with { listeners in
      defer { listeners = nil }
      return listeners ?? [:]
    }
    for (_, listener) in all { listener.finish() }
  }
}

/// Sleeps until the time is up or the task is cancelled. No number makes it trap.
func sleep(seconds: TimeInterval) async {
  let aYear: TimeInterval = 365 * 86_400
  try? await Task.sleep(nanoseconds: seconds > 0 ? UInt64(min(seconds, aYear) * 1e9) : 0)
}

/// Returns nil if the work is not done in time, even if the work ignores its cancellation.
@discardableResult
func within<Result: Sendable>(
  _ seconds: TimeInterval, _ work: @escaping @Sendable () async -> Result
) async -> Result? {
  let (results, continuation) = AsyncStream.makeStream(of: Result.self)
  let worker = Task.detached { _ = continuation.yield(await work()) }
  let timer = Task.detached {
    await sleep(seconds: seconds)
    continuation.finish()
  }
  defer {
    worker.cancel()
    timer.cancel()
  }
  for await result in results { return result }
  return nil
}

/// Returns seconds on a clock that the user cannot set.
func uptime() -> TimeInterval {
  TimeInterval(DispatchTime.now().uptimeNanoseconds) / 1e9
}

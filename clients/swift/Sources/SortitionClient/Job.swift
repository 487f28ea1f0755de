import Foundation

/// Runs one kind of request, one attempt at a time, and repeats a failed one with back-off.
final class Job: Sendable {
  enum Outcome {
    case done
    /// Another attempt would end in the same way.
    case refused
    case failed(Reply)
  }

  private struct State {
    var latest: Task<Bool, Never>?
    /// This attempt has not started yet, so it serves everyone who asks for one now.
    var waiting: Task<Bool, Never>?
    var timer: Task<Void, Never>?
    var failures = 0
    /// The service asked, by `Retry-After`, for no request before this uptime.
    var notBefore: TimeInterval = 0
    var isPaused = false
    var isStopped = false
  }

  private static let longestBackOff: TimeInterval = 30
  private static let longestRetryAfter: TimeInterval = 3600

  private let state = Locked(State())
  private let failure: String
  private let interval: TimeInterval?
  private let reporter: Reporter
  private let work: @Sendable () async -> Outcome

  /// `failure` starts the sentence that reports the first of a series of failures.
  init(
    failure: String, every interval: TimeInterval? = nil, reporter: Reporter,
    work: @escaping @Sendable () async -> Outcome
  ) {
    self.failure = failure
    self.interval = interval
    self.reporter = reporter
    self.work = work
  }

  /// Makes an attempt as soon as the current one ends. It skips a back-off, but not `Retry-After`.
  @discardableResult func run() -> Task<Bool, Never> {
    state.with { state in
      if let waiting = state.waiting { return waiting }
      let next = Task.detached { [previous = state.latest] in
        _ = await previous?.value
        return await self.attempt()
      }
      (state.latest, state.waiting) = (next, next)
      return next
    }
  }

  /// Plans an attempt, unless one is planned already.
  func run(after seconds: TimeInterval) {
    state.with { state in
      guard state.timer == nil, !state.isPaused, !state.isStopped else { return }
      state.timer = Task.detached {
        await sleep(seconds: seconds)
        if !Task.isCancelled { self.run() }
      }
    }
  }

  /// While it is paused, the job makes only the attempts that `run()` asks for.
  func setPaused(_ isPaused: Bool) {
    state.with { $0.isPaused = isPaused }
    if isPaused { cancelTimer() }
  }

  func stop() {
    state.with { $0.isStopped = true }
    cancelTimer()
  }

  private func attempt() async -> Bool {
    cancelTimer()
    let (isStopped, wait) = state.with { state in
      state.waiting = nil
      return (state.isStopped, state.notBefore - uptime())
    }
    guard !isStopped, wait <= 0 else {
      run(after: wait)
      return false
    }
    let outcome = await work()
    if case .failed(let reply) = outcome {
      backOff(after: reply)
      return false
    }
    state.with { $0.failures = 0 }
    if let interval { run(after: interval) }
    return if case .done = outcome { true } else { false }
  }

  private func backOff(after reply: Reply) {
    let asked = min(reply.retryAfter, Self.longestRetryAfter)
    let (failures, isStopped) = state.with { state in
      state.failures += 1
      state.notBefore = uptime() + asked
      return (state.failures, state.isStopped)
    }
    if failures == 1 && !isStopped { reporter.error("\(failure): \(reply.cause)") }
    let wait = min(0.1 * pow(2, Double(failures)), Self.longestBackOff) * .random(in: 0.5...1)
    cancelTimer()
    run(after: max(wait, asked))
  }

  private func cancelTimer() {
    let timer = state.with { state in
      defer { state.timer = nil }
      return state.timer
    }
    timer?.cancel()
  }
}

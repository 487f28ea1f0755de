import Foundation

/// Sends the queue in batches. An item stays in the queue until the service has taken it.
final class Outbox: Sendable {
  struct Limits {
    let items: Int
    let bytes: Int
    let flushInterval: TimeInterval
  }

  private static let batchSize = 200
  private static let batchBytes = 500_000
  private static let waitForItsUser: TimeInterval = 30 * 86_400

  private let memory: Locked<Memory>
  private let storage: Storage
  private let service: Service
  private let reporter: Reporter
  private let limits: Limits
  /// Each user has a job, and so have the anonymous ids, so that none holds up another.
  private let jobs = Locked<[String?: Job]?>([:])

  init(
    memory: Locked<Memory>, storage: Storage, service: Service, reporter: Reporter, limits: Limits
  ) {
    self.memory = memory
    self.storage = storage
    self.service = service
    self.reporter = reporter
    self.limits = limits
  }

  /// Queues the entry, or else reports it and returns false. It does no I/O.
  @discardableResult func add(_ entry: Entry) -> Bool {
    guard let line = encoded(entry) else {
      reporter.drop(entry.item, why: "it has a number that is not finite")
      return false
    }
    let (refusal, count): (String?, Int) = memory.with { memory in
      let count = memory.queue.all.count
      if memory.isClosed { return ("the client is closed", count) }
      if count >= limits.items || memory.queue.bytes + line.count > limits.bytes {
        return ("the queue is full", count)
      }
      memory.queue.add(Queued(entry: entry, line: line))
      return (nil, count + 1)
    }
    if let refusal {
      reporter.drop(entry.item, why: refusal)
      return false
    }
    storage.syncSoon()
    if count == Self.batchSize { job(for: entry.userId)?.run() }
    job(for: entry.userId)?.run(after: limits.flushInterval)
    return true
  }

  /// Starts to send every item whose credentials the client can get, and returns the attempts.
  @discardableResult func sendAll() -> [Task<Bool, Never>] {
    let now = memory.with { $0 }
    let (sendable, waiting) = now.queue.all.reduce(into: (Set<String?>(), Set<String>())) {
      if Self.canSend(for: $1.entry.userId, now) {
        $0.0.insert($1.entry.userId)
      } else if $1.entry.age > Self.waitForItsUser {
        $0.1.insert($1.entry.key)
      }
    }
    if !waiting.isEmpty { remove(waiting, why: "its user did not log in again") }
    return sendable.compactMap { job(for: $0)?.run() }
  }

  func stop() {
    let all = jobs.with { jobs in
      defer { jobs = nil }
      return jobs ?? [:]
    }
    for job in all.values { job.stop() }
  }

  private static func canSend(for userId: String?, _ memory: Memory) -> Bool {
    userId == nil || userId == memory.identity.userId || userId == memory.leavingUserId
  }

  private func job(for userId: String?) -> Job? {
    jobs.with { jobs in
      if let job = jobs?[userId] { return job }
      jobs?[userId] = Job(failure: "could not send events", reporter: reporter) {
        await self.send(for: userId)
      }
      return jobs?[userId]
    }
  }

  private func send(for userId: String?) async -> Job.Outcome {
    var size = Self.batchSize
    while true {
      let batch = nextBatch(for: userId, size: size)
      if batch.isEmpty { return .done }
      let exposures = batch.filter { $0.kind == .exposures }
      let events = batch.filter { $0.kind == .events }
      let reply = await service.post("api/v1/events", as: userId) {
        [
          "sent_at": .string(timestamp()),
          "exposures": .array(exposures.map(\.asSent)),
          "events": .array(events.map(\.asSent)),
        ]
      }
      if reply.status == 200, let rejected = reply.body["rejected"]?.array {
        for each in rejected {
          drop(rejected: each, of: ["exposures": exposures, "events": events])
        }
        remove(Set(batch.map(\.key)), why: nil)
        size = min(2 * size, Self.batchSize)
      } else if reply.status != 400 && reply.status != 413 {
        storage.syncSoon()  // A disk that was full may have room by now.
        return .failed(reply)
      } else if batch.count > 1 {
        size = batch.count / 2
      } else {
        remove(Set(batch.map(\.key)), why: reply.cause)
      }
    }
  }

  private func nextBatch(for userId: String?, size: Int) -> [Entry] {
    guard jobs.with({ $0 != nil }) else { return [] }
    let all = memory.with { Self.canSend(for: userId, $0) ? $0.queue.all : [] }
    var (batch, bytes) = ([Entry](), 0)
    for queued in all where queued.entry.userId == userId {
      bytes += queued.line.count
      if batch.count == size || (bytes > Self.batchBytes && !batch.isEmpty) { break }
      batch.append(queued.entry)
    }
    return batch
  }

  /// The service names a rejected item by a path such as `events[3].id`.
  private func drop(rejected: JSONValue, of sent: [String: [Entry]]) {
    let field = rejected["field"]?.string ?? ""
    let error = rejected["error"]?.string ?? "the service rejected it"
    let parts = field.split(maxSplits: 2) { "[]".contains($0) }.map(String.init)
    guard parts.count >= 2, let entries = sent[parts[0]], let place = Int(parts[1]),
      entries.indices.contains(place)
    else { return reporter.error("the service rejected \(field): \(error)") }
    let why = parts.count == 3 ? "\(parts[2].drop { $0 == "." }): \(error)" : error
    remove([entries[place].key], why: why)
  }

  /// With a `why`, the items are reported as dropped.
  private func remove(_ keys: Set<String>, why: String?) {
    let removed = memory.with { $0.queue.remove(keys) }
    if let why { for entry in removed { reporter.drop(entry.item, why: why) } }
    storage.syncSoon()
  }
}

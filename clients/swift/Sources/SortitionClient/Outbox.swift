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
    guard let queued = Queued(entry) else {
      reporter.drop(entry.item, why: "it has a number that is not finite")
      return false
    }
    let (refusal, evicted, count): (String?, [Entry], Int) = memory.with { memory in
      if memory.isClosed { return ("the client is closed", [], 0) }
      guard let keys = keysToEvict(for: queued, memory) else { return ("the queue is full", [], 0) }
      let evicted = keys.isEmpty ? [] : memory.queue.remove(keys)
      memory.queue.add(queued)
      return (nil, evicted, memory.queue.all.count)
    }
    for each in evicted {
      reporter.drop(each.item, why: "the queue is full, and its user has logged out")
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
    let now = memory.with { memory in
      if service.lacksPublicKey, let userId = memory.identity.linkedUserId {
        memory.queue.hand(itemsOf: .string(memory.identity.anonymousId), to: userId)
      }
      return memory
    }
    var sendable = Set<String?>()
    var expired: [String: Set<String>] = [:]
    for entry in now.queue.all.lazy.map(\.entry) {
      let canSend = Self.canSend(for: entry.userId, now)
      let needsKey = entry.userId == nil && service.lacksPublicKey
      if (needsKey || !canSend) && entry.age > Self.waitForItsUser {
        let why = needsKey ? "a visitor's item needs a publicKey" : "its user did not log in again"
        expired[why, default: []].insert(entry.key)
      } else if canSend {
        sendable.insert(entry.userId)
      }
    }
    for (why, keys) in expired { remove(keys, why: why) }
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

  /// The items of people who have left give way, or they could block the queue for weeks.
  ///
  /// Returns nil if that would not make enough room.
  private func keysToEvict(for new: Queued, _ memory: Memory) -> Set<String>? {
    func isAbsent(_ entry: Entry) -> Bool {
      if let userId = entry.userId { return userId != memory.identity.userId }
      return service.lacksPublicKey && entry.item["unit_id"]?.string != memory.identity.anonymousId
    }
    var keys = Set<String>()
    var bytes = memory.queue.bytes + new.line.count
    var rest = memory.queue.all[...]
    while memory.queue.all.count - keys.count >= limits.items || bytes > limits.bytes {
      guard !isAbsent(new.entry), let oldest = rest.popFirst() else { return nil }
      guard isAbsent(oldest.entry) else { continue }
      keys.insert(oldest.entry.key)
      bytes -= oldest.line.count
    }
    return keys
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
      if let userId, batch[0].kind == .link {
        if let failure = await send(link: batch[0], as: userId) { return .failed(failure) }
        continue
      }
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

  /// Returns the reply if the link is to be tried again.
  private func send(link: Entry, as userId: String) async -> Reply? {
    let reply = await service.post("api/v1/identify", as: userId) { link.asSent }
    guard [200, 400, 409].contains(reply.status) || reply.saysErased else { return reply }
    if reply.status == 200 && service.lacksPublicKey {
      memory.with { $0.queue.hand(itemsOf: link.item["anonymous_id"], to: userId) }
    }
    remove([link.key], why: reply.status == 200 ? nil : reply.cause)
    return nil
  }

  /// A link goes first, and alone.
  private func nextBatch(for userId: String?, size: Int) -> [Entry] {
    guard jobs.with({ $0 != nil }) else { return [] }
    let all = memory.with { Self.canSend(for: userId, $0) ? $0.queue.all : [] }
    if let link = all.first(where: { $0.entry.kind == .link && $0.entry.userId == userId }) {
      return [link.entry]
    }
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

import Foundation

/// Makes single attempts to link, to fetch the answers and to enroll.
struct Requests: Sendable {
  let memory: Locked<Memory>
  let storage: Storage
  let service: Service
  let reporter: Reporter
  let changes: Changes
  private let lastFetch = Locked<(request: JSONValue, reply: Reply)?>(nil)

  /// Links the anonymous id to the user, if that is still to do.
  func link() async -> Job.Outcome {
    await storage.sync()
    let asked = memory.with { $0.identity }
    guard let userId = asked.userId, asked.needsLink else { return .done }
    let reply = await service.post("api/v1/identify", as: userId) { .object(asked.link) }
    var linked = Identity(anonymousId: asked.anonymousId, userId: userId, isLinked: true)
    switch reply.status {
    case 200:
      break
    case 403 where reply.saysErased:
      break  // Under their own id, nothing of theirs is stored.
    case 409:
      reporter.error("identify was refused, so the device gets a new anonymous id: \(reply.cause)")
      memory.with { _ = $0.retired.insert(sha256(asked.anonymousId)) }
      linked = Identity(userId: userId, isLinked: true)
    default:
      return .failed(reply)
    }
    await storage.sync()  // Another client may have logged out meanwhile.
    memory.with { if $0.identity == asked { $0.become(linked) } }
    await storage.sync()
    changes.announce()
    return .done
  }

  func fetchAnswers() async -> Job.Outcome {
    await storage.sync()
    let (asked, context, earlier) = memory.with { ($0.identity, $0.context, $0.snapshot) }
    let body: JSONValue = [
      "context": .object(context.merging(["targetingKey": .string(asked.unitId)]) { $1 })
    ]
    let known = lastFetch.with { $0?.request == body ? $0?.reply : nil }
    var reply = await service.post(
      "ofrep/v1/evaluate/flags", query: "partial=true", as: asked.linkedUserId, etag: known?.etag
    ) { body }
    if reply.status == 304, let known { reply = known }
    if [400, 403, 413].contains(reply.status) {
      reporter.once("the service refused to give variants: \(reply.cause)")
      return .refused
    }
    guard reply.status == 200, let flags = reply.body["flags"]?.array else { return .failed(reply) }
    let isPartial = flags.contains(where: Snapshot.isUndecided)
    lastFetch.with { $0 = isPartial ? nil : (body, reply) }
    // After a login, the visitor's variants stand in until the user's own have been decided.
    let standIn = isPartial && earlier?.identity.unitId != asked.unitId ? earlier?.identity : nil
    let owner = standIn ?? asked
    let snapshot = Snapshot(flags: flags, for: owner, earlier: earlier, reporter: reporter)
    let isForCurrentUser = memory.with { memory in
      guard memory.identity.continues(asked) else { return false }
      memory.install(snapshot)
      return true
    }
    guard isForCurrentUser else { return await fetchAnswers() }
    if snapshot != earlier { changes.announce() }
    await storage.sync()
    return isPartial ? .failed(Reply(whyUnanswered: "the service gave only the flags")) : .done
  }

  func enroll(_ userId: String?) async -> Job.Outcome {
    guard let userId, memory.with({ $0.identity.userId }) == userId else { return .refused }
    let reply = await service.post("consumer-graph-worker/enroll", as: userId) { nil }
    if [400, 403].contains(reply.status) {
      reporter.error("enroll was refused: \(reply.cause)")
      return .refused
    }
    return reply.status == 200 ? .done : .failed(reply)
  }
}

import Foundation

/// Serves answers from memory, holds the variants that it has served, and records their exposures.
struct Reader: Sendable {
  private static let mostAttributes = 50

  let memory: Locked<Memory>
  let outbox: Outbox
  let reporter: Reporter
  let attributes: [String]

  /// Returns what `pick` takes from the answer. If that is nil, nothing counts as shown.
  func read<Value>(_ name: String, pick: (Answer) -> Value?) -> Value? {
    while true {
      let (snapshot, held) = memory.with { ($0.snapshot, $0.held[name]) }
      guard let snapshot else {
        reporter.once("\"\(name)\" was read before there were answers, so its default is used")
        return nil
      }
      guard let answer = held ?? snapshot.answers[name] else {
        reporter.once("no experiment or flag \"\(name)\" is being served, so its default is used")
        return nil
      }
      guard !answer.isSkipped, let value = pick(answer) else { return nil }
      guard answer.isSplit else { return value }
      // If a refresh or a logout has come between, the read starts again.
      guard held != nil || hold(answer, named: name, from: snapshot) else { continue }
      expose(answer, named: name, to: snapshot.identity)
      return value
    }
  }

  private func hold(_ answer: Answer, named name: String, from snapshot: Snapshot) -> Bool {
    memory.with { memory in
      guard memory.snapshot?.identity == snapshot.identity,
        memory.held[name] ?? memory.snapshot?.answers[name] == answer
      else { return false }
      memory.held[name] = answer
      return true
    }
  }

  /// The exposure is that of the unit to whom the service gave the answer.
  private func expose(_ answer: Answer, named name: String, to identity: Identity) {
    let variant = answer.variant ?? ""
    let key = [identity.unitId, answer.experimentId ?? name, variant]
    let (isNew, context, unstoredId) = memory.with {
      ($0.exposed.insert(key).inserted, $0.context, $0.unstoredId)
    }
    guard isNew else { return }
    let item: [String: JSONValue] = [
      "unit_id": .string(identity.unitId),
      "experiment": .string(name),
      "variant": .string(variant),
      "occurred_at": .string(timestamp()),
      "attributes": .object(attributes(in: context)),
    ]
    guard identity.unitId != unstoredId else {
      let why = "the anonymous id could not be stored, so each launch would count as a new unit"
      let isFirst = memory.with { memory in
        memory.exposed.remove(key)
        return memory.unexposed.insert(key).inserted
      }
      if isFirst { reporter.drop(item, why: why) }
      return
    }
    let entry = Entry(
      kind: .exposures, userId: identity.linkedUserId, item: item,
      experimentId: answer.experimentId)
    if !outbox.add(entry) { memory.with { _ = $0.exposed.remove(key) } }
  }

  /// Keeps only what the service accepts, or it would reject the exposure.
  private func attributes(in context: [String: JSONValue]) -> [String: JSONValue] {
    var kept: [String: JSONValue] = [:]
    for name in attributes {
      guard let value = context[name], value != .null else { continue }
      let isName = Self.isText(name, longest: 128) && !name.allSatisfy(\.isWhitespace)
      let isValue =
        value.string.map { Self.isText($0, longest: 255) }
        ?? (value.bool != nil || value.number != nil)
      if isName && isValue && kept.count < Self.mostAttributes {
        kept[name] = value
      } else {
        reporter.once("the attribute \"\(name)\" is beyond the limits, so exposures leave it out")
      }
    }
    return kept
  }

  private static func isText(_ text: String, longest: Int) -> Bool {
    let refused: [Unicode.GeneralCategory] = [
      .control, .format, .privateUse, .unassigned, .lineSeparator, .paragraphSeparator,
    ]
    return text.unicodeScalars.count <= longest
      && !text.unicodeScalars.contains { refused.contains($0.properties.generalCategory) }
  }
}

/// What the service said of one experiment or flag. Its fields are part of the stored format.
struct Answer: Codable, Equatable, Sendable {
  let reason: String
  let variant: String?
  let value: JSONValue?
  let experimentId: String?

  /// Only a variant that was assigned at random has an exposure, and is held once it is shown.
  var isSplit: Bool { reason == "SPLIT" && variant != nil }
  var isSkipped: Bool { variant == nil && value == nil }
}

/// All the answers of one reply. Its fields are part of the stored format.
struct Snapshot: Codable, Equatable, Sendable {
  let identity: Identity
  let answers: [String: Answer]
}

extension Snapshot {
  /// Says whether this is an experiment that the service cannot decide while its store is down.
  static func isUndecided(_ flag: JSONValue) -> Bool { flag["errorCode"]?.string == "GENERAL" }

  /// Reads OFREP's evaluations. A flag that has an error keeps the same unit's earlier answer.
  init(flags: [JSONValue], for identity: Identity, earlier: Snapshot?, reporter: Reporter) {
    var answers: [String: Answer] = [:]
    for flag in flags {
      guard let name = flag["key"]?.string else { continue }
      if let code = flag["errorCode"]?.string {
        let kept = earlier?.identity.unitId == identity.unitId ? earlier?.answers[name] : nil
        answers[name] = kept ?? Answer(reason: "ERROR", variant: nil, value: nil, experimentId: nil)
        if !Self.isUndecided(flag) {
          let cause = flag["errorDetails"]?.string ?? code
          reporter.once("the service could not evaluate \"\(name)\": \(cause)")
        }
        continue
      }
      answers[name] = Answer(
        reason: flag["reason"]?.string ?? "UNKNOWN",
        variant: flag["variant"]?.string.flatMap { $0.isEmpty ? nil : $0 },
        value: flag["value"] == .null ? nil : flag["value"],
        experimentId: flag["metadata"]?["experiment_id"]?.string)
    }
    self.init(identity: identity, answers: answers)
  }
}

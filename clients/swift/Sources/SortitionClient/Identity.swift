import Foundation

/// Whoever uses the device. Its fields are part of the stored format.
struct Identity: Codable, Equatable, Sendable {
  var anonymousId = "anon_\(randomId())"
  var userId: String?
  var isLinked = false

  var personId: String { userId ?? anonymousId }
  /// Until the link is made, the user could draw another variant, so the anonymous id stands in.
  var linkedUserId: String? { isLinked ? userId : nil }
  var unitId: String { linkedUserId ?? anonymousId }
  var needsLink: Bool { userId != nil && !isLinked }

  /// This is the body of the request that links the two ids.
  var link: [String: JSONValue] {
    ["anonymous_id": .string(anonymousId), "unit_id": .string(personId)]
  }

  /// Says whether this is the same person as `earlier`, who may have logged in since.
  func continues(_ earlier: Identity) -> Bool {
    anonymousId == earlier.anonymousId && (earlier.userId ?? userId) == userId
  }
}

/// Turns an analytics library's id into an anonymous id. A blank one names nobody, and gives nil.
func asAnonymousId(_ given: String) -> String? {
  guard !given.allSatisfy(\.isWhitespace) else { return nil }
  return [given, "anon_\(given)"].first(where: isAnonymousId) ?? "anon_\(sha256(given))"
}

private func isAnonymousId(_ text: String) -> Bool {
  text.range(of: #"\Aanon_[A-Za-z0-9_-]{22,250}\z"#, options: .regularExpression) != nil
    && text.allSatisfy(\.isASCII)
}

func isUserId(_ text: String) -> Bool {
  !text.allSatisfy(\.isWhitespace) && !text.hasPrefix("anon_")
}

func randomId() -> String {
  UUID().uuidString.lowercased()
}

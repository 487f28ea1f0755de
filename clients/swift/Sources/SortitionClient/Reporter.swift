import Foundation

/// An exposure, an event or a link that will never count.
public struct Dropped: Sendable {
  /// The item's fields, as they would have been sent.
  public let item: [String: JSONValue]
  /// The cause.
  public let why: String
}

/// Calls the app's callbacks on a queue of their own, so that they hold up no read.
final class Reporter: Sendable {
  private static let mostRemembered = 1000

  private let queue = DispatchQueue(label: "sortition.reports")
  private let reported = Locked<Set<String>>([])
  private let onError: @Sendable (String) -> Void
  private let onDrop: (@Sendable (Dropped) -> Void)?

  init(onError: (@Sendable (String) -> Void)?, onDrop: (@Sendable (Dropped) -> Void)?) {
    self.onError = onError ?? { NSLog("%@", "Sortition: \($0)") }
    self.onDrop = onDrop
  }

  func error(_ message: String) {
    queue.async { self.onError(message) }
  }

  func once(_ message: String) {
    let isNew = reported.with { reported in
      if reported.count > Self.mostRemembered { reported = [] }
      return reported.insert(message).inserted
    }
    if isNew { error(message) }
  }

  func drop(_ item: [String: JSONValue], why: String) {
    if let onDrop {
      queue.async { onDrop(Dropped(item: item, why: why)) }
    } else if let name = item["name"]?.string {
      error("the event \"\(name)\" was dropped: \(why)")
    } else if item["anonymous_id"] != nil {
      error("the link of an anonymous id to its user was dropped: \(why)")
    } else {
      error("an exposure to \"\(item["experiment"]?.string ?? "")\" was dropped: \(why)")
    }
  }

  /// Returns once the callbacks have had all that was reported so far.
  func drained() async {
    await withCheckedContinuation { continuation in queue.async { continuation.resume() } }
  }
}

import Foundation

/// An item that waits to be sent. Its fields are part of the stored format.
struct Entry: Codable, Sendable {
  enum Kind: String, Codable {
    case exposures, events
    /// The user logged out before their anonymous id could be linked.
    case link
  }

  var key = randomId()
  let kind: Kind
  /// This is whose credentials the item needs. It is nil if the public key serves.
  var userId: String?
  let item: [String: JSONValue]
  /// An exposure is sent under this id, because its experiment may be renamed meanwhile.
  var experimentId: String?

  var asSent: JSONValue {
    var fields = item
    if let experimentId { fields["experiment"] = .string(experimentId) }
    if kind == .link { fields["occurred_at"] = nil }
    return .object(fields)
  }

  var age: TimeInterval {
    let time = try? timeFormat.parse(item["occurred_at"]?.string ?? "")
    return -(time?.timeIntervalSinceNow ?? 0)
  }
}

/// An entry, with the line of JSON that stores it.
struct Queued: Sendable {
  let entry: Entry
  let line: Data
}

extension Queued {
  /// Returns nil if the entry holds a number that is not finite.
  init?(_ entry: Entry) {
    guard let line = encoded(entry) else { return nil }
    self.init(entry: entry, line: line)
  }
}

/// The items that the service has not yet taken, oldest first.
struct Queue: Sendable {
  private(set) var all: [Queued] = []
  private(set) var bytes = 0
  private(set) var keys: Set<String> = []
  /// It rises when an item changes, so that the item is stored again.
  private(set) var revision = 0

  mutating func add(_ queued: Queued) {
    guard keys.insert(queued.entry.key).inserted else { return }
    all.append(queued)
    bytes += queued.line.count
  }

  /// Has the items of an anonymous id go with the credentials of the user to whom it is linked.
  mutating func hand(itemsOf anonymousId: JSONValue?, to userId: String) {
    for (place, old) in all.enumerated()
    where old.entry.userId == nil && old.entry.item["unit_id"] == anonymousId {
      var entry = old.entry
      entry.userId = userId
      all[place] = Queued(entry) ?? old
      bytes += all[place].line.count - old.line.count
      revision += 1
    }
  }

  /// Returns those of the entries that were still there.
  @discardableResult mutating func remove(_ unwanted: Set<String>) -> [Entry] {
    let removed = all.filter { unwanted.contains($0.entry.key) }
    all.removeAll { unwanted.contains($0.entry.key) }
    keys.subtract(unwanted)
    bytes -= removed.reduce(0) { $0 + $1.line.count }
    return removed.map(\.entry)
  }
}

private let timeFormat = Date.ISO8601FormatStyle(includingFractionalSeconds: true)

func timestamp(_ time: Date = Date()) -> String {
  timeFormat.format(time)
}

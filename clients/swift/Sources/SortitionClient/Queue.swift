import Foundation

/// An exposure or an event that waits to be sent. Its fields are part of the stored format.
struct Entry: Codable, Sendable {
  enum Kind: String, Codable {
    case exposures, events
  }

  var key = randomId()
  let kind: Kind
  /// This is whose credentials the item needs. It is nil for an anonymous id's item.
  let userId: String?
  let item: [String: JSONValue]
  /// An exposure is sent under this id, because its experiment may be renamed meanwhile.
  var experimentId: String?

  var asSent: JSONValue {
    var fields = item
    if let experimentId { fields["experiment"] = .string(experimentId) }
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

/// The items that the service has not yet taken, oldest first.
struct Queue: Sendable {
  private(set) var all: [Queued] = []
  private(set) var bytes = 0
  private(set) var keys: Set<String> = []

  mutating func add(_ queued: Queued) {
    guard keys.insert(queued.entry.key).inserted else { return }
    all.append(queued)
    bytes += queued.line.count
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

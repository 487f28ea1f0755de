import Foundation

/// Keeps the queue in files of JSON lines, which any number of processes can share.
///
/// A file never changes. It is removed only once each of its items has left the queue or is in a
/// newer file. A crash or a race can therefore repeat an item, which counts once, but loses none.
struct QueueFiles {
  private struct Contents {
    let keys: Set<String>
    let bytes: Int
    var isDamaged = false
  }

  private static let suffix = ".jsonl"
  private static let newline = UInt8(ascii: "\n")
  /// New items join the files that are smaller than this, which keeps the files few.
  private static let smallBytes = 32_000

  private let folder: URL
  private var known: [String: Contents] = [:]
  private var storedRevision = 0

  init(folder: URL) { self.folder = folder }

  var storedKeys: Set<String> { Set(known.values.lazy.flatMap(\.keys)) }

  /// Returns the items of the files that it has not seen before.
  mutating func readNew(reporter: Reporter) -> [Queued] {
    var found: [Queued] = []
    for name in Files.names(in: folder) where name.hasSuffix(Self.suffix) && known[name] == nil {
      let data: Data?
      do {
        data = try Files.read(folder.appendingPathComponent(name))
      } catch {
        reporter.once("a file of the queue cannot be read for now: \(error.localizedDescription)")
        continue
      }
      guard let data else { continue }
      let lines = data.split(separator: Self.newline).map { Data($0) }
      let whole = lines.compactMap { line in
        decoded(Entry.self, from: line).map { Queued(entry: $0, line: line) }
      }
      let isDamaged = whole.count < lines.count || data.last != Self.newline
      if isDamaged {
        reporter.error("the queue's file \(name) is damaged, and only its whole items are kept")
      }
      let keys = Set(whole.map(\.entry.key))
      known[name] = Contents(keys: keys, bytes: data.count, isDamaged: isDamaged)
      found += whole
    }
    return found
  }

  /// Makes the files hold the queue. If that fails, every item that was stored still is.
  mutating func store(_ queue: Queue) throws {
    // These go first, because that makes room on a full disk.
    remove(known.filter { $0.value.keys.isDisjoint(with: queue.keys) }.keys)

    let hasNewItems = !queue.keys.isSubset(of: storedKeys)
    let kept = known.filter { _, file in
      queue.revision == storedRevision && !file.isDamaged && file.keys.isSubset(of: queue.keys)
        && !(hasNewItems && file.bytes < Self.smallBytes)
    }
    let replaced = known.keys.filter { kept[$0] == nil }
    let keys = queue.keys.subtracting(kept.values.lazy.flatMap(\.keys))
    if !keys.isEmpty {
      var data = Data()
      for queued in queue.all where keys.contains(queued.entry.key) {
        data.append(queued.line)
        data.append(Self.newline)
      }
      let name = Files.newName(suffix: Self.suffix)
      try Files.replace(folder.appendingPathComponent(name), with: data)
      known[name] = Contents(keys: keys, bytes: data.count)
    }
    storedRevision = queue.revision
    remove(replaced)
  }

  private mutating func remove(_ names: some Sequence<String>) {
    for name in names where Files.remove(folder.appendingPathComponent(name)) { known[name] = nil }
  }
}

import Foundation

/// Remembers the anonymous ids that must never be used again, each as an empty file that is named
/// by its hash. Such a file fits on a full disk, and no other process can overwrite it.
struct RetiredFiles {
  private static let suffix = ".retired"

  private let folder: URL
  private var stored: Set<String> = []

  init(folder: URL) { self.folder = folder }

  mutating func read() -> Set<String> {
    for name in Files.names(in: folder) where name.hasSuffix(Self.suffix) {
      stored.insert(String(name.dropLast(Self.suffix.count)))
    }
    return stored
  }

  mutating func store(_ hashes: Set<String>) throws {
    for hash in hashes.subtracting(stored) {
      try Files.replace(folder.appendingPathComponent(hash + Self.suffix), with: Data())
      stored.insert(hash)
    }
  }
}

import Foundation

/// Keeps the identity and its answers in step with their files, which other clients may share.
struct IdentityFiles {
  private let identityFile: URL
  private let answersFile: URL
  private let memory: Locked<Memory>
  private let reporter: Reporter
  private var storedSnapshot: Snapshot?
  private var hasRead = false

  init(folder: URL, memory: Locked<Memory>, reporter: Reporter) {
    identityFile = folder.appendingPathComponent("identity.json")
    answersFile = folder.appendingPathComponent("answers.json")
    self.memory = memory
    self.reporter = reporter
  }

  /// Stores this client's change, or else follows another's. Returns whether it has followed one.
  mutating func syncIdentity() throws -> Bool {
    let (own, isChanged) = memory.with { ($0.identity, $0.isIdentityChanged) }
    // A file that cannot be read, as before a phone is first unlocked, ends the attempt here.
    var stored: Identity?
    defer { memory.with { $0.unstoredId = stored == nil ? own.anonymousId : nil } }
    let data = try Files.read(identityFile)
    stored = data.flatMap { decoded(Identity.self, from: $0) }

    if isChanged {
      if let earlier = stored, !own.continues(earlier) {
        // The last person goes first, so that a full disk cannot bring them back.
        Files.remove(answersFile)
        storedSnapshot = nil
        stored = nil
        if (try? write(own)) == nil {
          Files.remove(identityFile)
          try write(own)
        }
      } else {
        try write(own)
      }
      stored = own
      hasRead = true
      memory.with { if $0.identity == own { $0.isIdentityChanged = false } }
      return false
    }

    if data == nil {
      guard try Files.create(identityFile, with: encoded(own) ?? Data()) else {
        stored = try Files.read(identityFile).flatMap { decoded(Identity.self, from: $0) }
        return stored.map { follow($0) } ?? false
      }
      stored = own
    } else if stored == nil {
      reporter.once("the stored identity is damaged, and is made again")
      let recovered = hasRead ? own : readSnapshot()?.identity ?? own
      let isFollowed = follow(recovered)
      try write(recovered)
      stored = recovered
      return isFollowed
    }
    return stored.map { follow($0) } ?? false
  }

  mutating func storeAnswers() throws {
    guard let snapshot = memory.with({ $0.snapshot }), snapshot != storedSnapshot else { return }
    try Files.replace(answersFile, with: encoded(snapshot) ?? Data())
    storedSnapshot = snapshot
  }

  private mutating func follow(_ identity: Identity) -> Bool {
    hasRead = true
    guard memory.with({ $0.identity != identity }) else { return false }
    let snapshot = readSnapshot()
    storedSnapshot = snapshot
    return memory.with { memory in
      guard !memory.isIdentityChanged else { return false }
      memory.follow(identity)
      if let snapshot, memory.snapshot == nil, identity.continues(snapshot.identity) {
        memory.install(snapshot)
      }
      return true
    }
  }

  private func write(_ identity: Identity) throws {
    try Files.replace(identityFile, with: encoded(identity) ?? Data())
  }

  private func readSnapshot() -> Snapshot? {
    guard let data = try? Files.read(answersFile) else { return nil }
    let snapshot = decoded(Snapshot.self, from: data)
    if snapshot == nil { reporter.once("the stored answers are damaged, and are fetched again") }
    return snapshot
  }
}

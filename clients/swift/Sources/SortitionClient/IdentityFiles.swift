import Foundation

/// Keeps the identity and its answers in step with their files, which other clients may share.
struct IdentityFiles {
  private let identityFile: URL
  private let answersFile: URL
  private let memory: Locked<Memory>
  private let reporter: Reporter
  private var retiredFiles: RetiredFiles
  private var storedSnapshot: Snapshot?
  /// The client started with this anonymous id. It is nil once the file was read or written.
  private var launchId: String?

  init(folder: URL, givenId: String?, memory: Locked<Memory>, reporter: Reporter) {
    identityFile = folder.appendingPathComponent("identity.json")
    answersFile = folder.appendingPathComponent("answers.json")
    self.memory = memory
    self.reporter = reporter
    retiredFiles = RetiredFiles(folder: folder)
    let retired = retiredFiles.read()
    launchId = memory.with { memory in
      memory.retired = retired
      if let givenId, let id = memory.usableId(givenId, reporter) {
        memory.givenId = id
        memory.follow(Identity(anonymousId: id))
      }
      return memory.identity.anonymousId
    }
  }

  /// Stores this client's change, or else follows another's. Returns whether it has followed one.
  mutating func syncIdentity() throws -> Bool {
    var stored: Identity?
    var own = memory.with { $0.identity }
    defer {
      let id = own.anonymousId
      memory.with { $0.unstoredId = stored == nil && id != $0.givenId ? id : nil }
    }
    // A file that cannot be read, as before a phone is first unlocked, ends the attempt here.
    var data = try Files.read(identityFile)
    if data == nil {
      let first = encoded(own) ?? Data()
      let isCreated = try Files.create(identityFile, with: first)
      if isCreated { launchId = nil }
      data = isCreated ? first : try Files.read(identityFile)
    }
    stored = data.flatMap { decoded(Identity.self, from: $0) }
    if stored == nil { reporter.once("the stored identity is damaged, and is made again") }
    let isResumed = resume(from: stored)

    let isChanged: Bool
    (own, isChanged) = memory.with { ($0.identity, $0.isIdentityChanged) }
    do {
      try retiredFiles.store(memory.with { $0.retired })
    } catch {
      reporter.once("an anonymous id that is no longer in use cannot be stored for now: \(error)")
    }
    if let stored, !isChanged { return follow(stored) || isResumed }

    if let earlier = stored, !own.continues(earlier) {
      // The last person goes first, so that a full disk cannot bring them back.
      Files.remove(answersFile)
      storedSnapshot = nil
      stored = nil
      if (try? write(own)) == nil {
        Files.remove(identityFile)
        try write(own)
      }
    } else if own != stored {
      try write(own)
    }
    stored = own
    memory.with { if $0.identity == own { $0.isIdentityChanged = false } }
    return isResumed
  }

  mutating func storeAnswers() throws {
    guard let snapshot = memory.with({ $0.snapshot }), snapshot != storedSnapshot else { return }
    try Files.replace(answersFile, with: encoded(snapshot) ?? Data())
    storedSnapshot = snapshot
  }

  /// Takes up the last launch's identity, the first time that the file can be read.
  private mutating func resume(from stored: Identity?) -> Bool {
    guard let launchId else { return false }
    self.launchId = nil
    let snapshot = readSnapshot()
    storedSnapshot = snapshot
    guard let earlier = stored ?? snapshot?.identity else { return false }
    memory.with { $0.resume(earlier, with: snapshot, launchId: launchId) }
    return true
  }

  private mutating func follow(_ identity: Identity) -> Bool {
    guard memory.with({ $0.identity != identity }) else { return false }
    let snapshot = readSnapshot()
    storedSnapshot = snapshot
    let retired = retiredFiles.read()
    return memory.with { memory in
      memory.retired.formUnion(retired)
      guard !memory.isIdentityChanged else { return false }
      memory.follow(identity, with: snapshot)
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

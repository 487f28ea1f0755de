/// All that a client knows. Its lock is never held during I/O, or while the app's code runs.
struct Memory: Sendable {
  private(set) var identity = Identity()
  private(set) var snapshot: Snapshot?
  /// These variants have been shown, and are served in place of the snapshot's.
  var held: [String: Answer] = [:]
  var context: [String: JSONValue] = [:]
  /// Each of these is a unit, an experiment and a variant whose exposure has been recorded.
  var exposed: Set<[String]> = []
  /// These exposures were reported as dropped. A later read can still record them.
  var unexposed: Set<[String]> = []
  var queue = Queue()
  /// This client has changed the identity, and the storage does not have the change yet.
  var isIdentityChanged = false
  /// This anonymous id could not be stored, so the next launch will have another.
  var unstoredId: String?
  /// This user has logged out, and their items are being sent one last time.
  var leavingUserId: String?
  var isClosed = false

  var isReady: Bool { snapshot?.identity.unitId == identity.personId }

  /// Changes the identity on this client's own account.
  mutating func become(_ next: Identity) {
    guard next != identity else { return }
    follow(next)
    isIdentityChanged = true
  }

  /// Hands an identity's link to the queue. Its exposures depend on it, so no limit refuses it.
  mutating func queueLink(of identity: Identity) {
    let item = identity.link.merging(["occurred_at": .string(timestamp())]) { $1 }
    if let link = Queued(Entry(kind: .link, userId: identity.userId, item: item)) {
      queue.add(link)
    }
  }

  /// Takes an identity from the storage. Nobody is served another person's answers.
  mutating func follow(_ next: Identity, with stored: Snapshot? = nil) {
    identity = next
    if let snapshot, !next.continues(snapshot.identity) { (self.snapshot, held) = (nil, [:]) }
    if let stored, snapshot == nil, next.continues(stored.identity) { install(stored) }
  }

  /// Takes the last launch's identity, and applies to it a login or logout that came before this.
  mutating func resume(_ earlier: Identity, with stored: Snapshot?, launchId: String) {
    let userId = identity.userId ?? earlier.userId
    guard identity.anonymousId == launchId, earlier.userId ?? userId == userId else {
      if earlier.needsLink { queueLink(of: earlier) }
      return
    }
    follow(earlier, with: stored)
    isIdentityChanged = false
    if userId != earlier.userId {
      become(Identity(anonymousId: identity.anonymousId, userId: userId))
    }
  }

  /// Swaps the snapshot. A held variant goes if its experiment has stopped, or the unit is new.
  mutating func install(_ next: Snapshot) {
    let isSameUnit = snapshot?.identity.unitId == next.identity.unitId
    held = held.filter { isSameUnit && next.answers[$0.key]?.isSkipped == false }
    snapshot = next
  }
}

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
  /// The app gave this anonymous id at launch, and will give it at the next.
  var givenId: String?
  /// These are the hashes of the anonymous ids that must never be used again.
  var retired: Set<String> = []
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

  /// Gives up an anonymous id for good, because it may belong to a user.
  mutating func retire(_ earlier: Identity) {
    retired.insert(sha256(earlier.anonymousId))
    if earlier.needsLink { queueLink(of: earlier) }
  }

  /// Returns the anonymous id for the app's text, or reports why that cannot be used.
  func usableId(_ given: String, _ reporter: Reporter) -> String? {
    guard let id = asAnonymousId(given) else {
      reporter.once("the given anonymousId is blank, so a random one is used")
      return nil
    }
    guard retired.contains(sha256(id)) else { return id }
    reporter.once("the given anonymousId belongs to an earlier person, so a random one is used")
    return nil
  }

  /// Hands an identity's link to the queue. Its exposures depend on it, so no limit refuses it.
  private mutating func queueLink(of identity: Identity) {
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
      retire(earlier)
      if identity.anonymousId == earlier.anonymousId { become(Identity(userId: identity.userId)) }
      return
    }
    follow(earlier, with: stored)
    isIdentityChanged = false
    if let givenId, givenId != earlier.anonymousId { replaceAnonymousId(with: givenId) }
    if userId != earlier.userId {
      become(Identity(anonymousId: identity.anonymousId, userId: userId))
    }
  }

  /// A linked user stays logged in and keeps their answers, while the queue links the new id.
  private mutating func replaceAnonymousId(with id: String) {
    let (earlier, answers) = (identity, snapshot)
    if earlier.userId != nil { retire(earlier) }
    become(Identity(anonymousId: id, userId: earlier.userId, isLinked: earlier.isLinked))
    guard earlier.isLinked else { return }
    queueLink(of: identity)
    if let answers, answers.identity == earlier {
      install(Snapshot(identity: identity, answers: answers.answers))
    }
  }

  /// Swaps the snapshot. A held variant goes if its experiment has stopped, or the unit is new.
  mutating func install(_ next: Snapshot) {
    let isSameUnit = snapshot?.identity.unitId == next.identity.unitId
    held = held.filter { isSameUnit && next.answers[$0.key]?.isSkipped == false }
    snapshot = next
  }
}

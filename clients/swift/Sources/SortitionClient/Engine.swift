import Foundation

/// Decides when the client's requests are made. Its work in the background keeps it alive, but not
/// the ``Sortition`` that owns it, which can therefore close it when the app lets go.
final class Engine: Sendable {
  /// iOS gives an app about 30 seconds in the background.
  private static let backgroundSeconds: TimeInterval = 20

  let changes = Changes()
  let outbox: Outbox
  let refreshing: Job
  private let linking: Job
  private let enrolling: Job
  private let userToEnroll = Locked<String?>(nil)
  private let memory: Locked<Memory>
  private let storage: Storage
  private let service: Service
  private let reporter: Reporter
  private let timeout: TimeInterval

  init(
    storage: Storage, service: Service, reporter: Reporter, limits: Outbox.Limits,
    timeout: TimeInterval, refreshInterval: TimeInterval
  ) {
    let memory = service.memory
    self.memory = memory
    self.storage = storage
    self.service = service
    self.reporter = reporter
    self.timeout = timeout
    outbox = Outbox(
      memory: memory, storage: storage, service: service, reporter: reporter, limits: limits)

    let requests = Requests(
      memory: memory, storage: storage, service: service, reporter: reporter, changes: changes)
    let onLinked = Locked<@Sendable () -> Void>({})
    let linking = Job(failure: "identify failed", reporter: reporter) {
      let before = memory.with { $0.identity }
      let outcome = await requests.link()
      if memory.with({ $0.identity }) != before { onLinked.with { $0 }() }
      return outcome
    }
    let refreshing = Job(
      failure: "could not get variants", every: refreshInterval, reporter: reporter
    ) {
      if memory.with({ $0.identity.needsLink }) { _ = await linking.run().value }
      return await requests.fetchAnswers()
    }
    onLinked.with { [outbox] in
      $0 = { [weak refreshing] in
        refreshing?.run()
        if service.lacksPublicKey { outbox.sendAll() }
      }
    }
    self.linking = linking
    self.refreshing = refreshing
    enrolling = Job(failure: "enroll failed", reporter: reporter) { [userToEnroll] in
      await requests.enroll(userToEnroll.with { $0 })
    }

    storage.start { [weak self] news in
      if news == .identity {
        self?.changes.announce()
        self?.refreshing.run()
      }
      self?.outbox.sendAll()
    }
    outbox.sendAll()  // An anonymous id that the app has given may need its link.
  }

  func identify(_ userId: String) -> Task<Bool, Never> {
    guard service.canSpeakForUsers else {
      reporter.once("identify needs a userToken or a gateway: a public key cannot act for a user")
      return Task { false }
    }
    guard isUserId(userId) else {
      reporter.once("identify needs a user's id, which is not blank or anonymous")
      return Task { false }
    }
    if let other = memory.with({ $0.identity.userId }), other != userId { logOut() }
    memory.with {
      guard $0.identity.userId != userId else { return }
      $0.become(Identity(anonymousId: $0.identity.anonymousId, userId: userId))
    }
    storage.syncSoon()
    changes.announce()
    // For a user who was logged in already, the app may have only now got a token.
    if memory.with({ $0.identity.isLinked }) { refreshing.run() }
    outbox.sendAll()
    return inTime(linking.run())
  }

  @discardableResult func logOut(anonymousId: String? = nil) -> Task<Bool, Never> {
    let leaving = memory.with { memory in
      memory.retire(memory.identity)
      let nextId = anonymousId.flatMap { memory.usableId($0, reporter) }
      defer { memory.become(nextId.map { Identity(anonymousId: $0) } ?? Identity()) }
      memory.leavingUserId = memory.identity.userId ?? memory.leavingUserId
      return memory.identity.userId
    }
    storage.syncSoon()
    changes.announce()
    refreshing.run()
    let sending = outbox.sendAll()
    return Task.detached { [self] in
      let isEmpty = await flush(timeout: timeout)
      Task.detached { [self] in
        for attempt in sending { _ = await attempt.value }
        memory.with { if $0.leavingUserId == leaving { $0.leavingUserId = nil } }
      }
      return isEmpty
    }
  }

  func enroll() -> Task<Bool, Never> {
    guard let userId = memory.with({ $0.identity.userId }) else {
      reporter.once("enroll needs a user, so call identify first")
      return Task { false }
    }
    userToEnroll.with { $0 = userId }
    return inTime(enrolling.run())
  }

  /// The time-out bounds the wait for the network. The write before it always ends first.
  func flush(timeout: TimeInterval) async -> Bool {
    let start = uptime()
    await storage.sync(findingItems: true)
    let link = memory.with { $0.identity.needsLink } ? linking.run() : nil
    let attempts = outbox.sendAll()
    _ = await within(timeout - (uptime() - start)) { [storage, outbox] in
      for attempt in attempts { _ = await attempt.value }
      if await link?.value == true {  // The user may now send the visitor's items.
        for attempt in outbox.sendAll() { _ = await attempt.value }
      }
      await storage.sync()
    }
    return memory.with { $0.queue.all.isEmpty }
  }

  func didEnterBackground() {
    refreshing.setPaused(true)
    Lifecycle.runInBackground { _ = await self.flush(timeout: Self.backgroundSeconds) }
  }

  func willEnterForeground() {
    refreshing.setPaused(false)
    refreshing.run()
    Task.detached { _ = await self.flush(timeout: self.timeout) }
  }

  func close() -> Task<Void, Never> {
    memory.with { $0.isClosed = true }
    refreshing.stop()
    changes.finish()
    return Task.detached { [self] in
      _ = await flush(timeout: timeout)
      linking.stop()
      enrolling.stop()
      outbox.stop()
      await storage.close()
      await within(timeout) { [reporter] in await reporter.drained() }
    }
  }

  private func inTime(_ attempt: Task<Bool, Never>) -> Task<Bool, Never> {
    Task.detached { [timeout] in await within(timeout) { await attempt.value } ?? false }
  }
}

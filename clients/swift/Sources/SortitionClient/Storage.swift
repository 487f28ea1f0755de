import Foundation

/// Brings the files and the memory into step, on a queue of its own.
///
/// It is `Sendable` because, after `init`, only that queue touches its variables.
final class Storage: @unchecked Sendable {
  /// This is what another client, or an earlier launch, has left in the files.
  enum News {
    case identity, items
  }

  private let queue = DispatchQueue(label: "sortition.storage")
  private let isSyncPlanned = Locked(false)
  private let folder: URL
  private let memory: Locked<Memory>
  private let reporter: Reporter
  private var identityFiles: IdentityFiles
  private var queueFiles: QueueFiles
  private var onNews: @Sendable (News) -> Void = { _ in }
  private var isFailing = false
  private var isClosed = false

  /// Reads the identity and the answers at once, so that the app's first read finds them.
  init(in parent: URL, givenId: String?, memory: Locked<Memory>, reporter: Reporter) {
    folder = parent.appendingPathComponent("sortition/v1", isDirectory: true)
    self.memory = memory
    self.reporter = reporter
    identityFiles = IdentityFiles(
      folder: folder, givenId: givenId, memory: memory, reporter: reporter)
    queueFiles = QueueFiles(folder: folder)
    _ = try? identityFiles.syncIdentity()  // The first sync tries again, and reports a failure.
  }

  func start(onNews: @escaping @Sendable (News) -> Void) {
    queue.async {
      self.onNews = onNews
      Files.removeLeftovers(in: self.folder)
      self.syncNow(findingItems: true)
    }
  }

  /// Changes that come while a write is under way share the next one.
  func syncSoon() {
    let wasPlanned = isSyncPlanned.with { isPlanned in
      defer { isPlanned = true }
      return isPlanned
    }
    guard !wasPlanned else { return }
    queue.async {
      self.isSyncPlanned.with { $0 = false }
      self.syncNow(findingItems: false)
    }
  }

  /// With `findingItems`, it also takes in the items that other clients have stored.
  func sync(findingItems: Bool = false) async {
    await onQueue { self.syncNow(findingItems: findingItems) }
  }

  /// Writes for the last time, and reports the items that the next launch will not find.
  func close() async {
    await onQueue {
      self.syncNow(findingItems: false)
      self.isClosed = true
      let stored = self.queueFiles.storedKeys
      for entry in self.memory.with({ $0.queue.remove($0.queue.keys.subtracting(stored)) }) {
        self.reporter.drop(entry.item, why: "the client closed before it was sent or stored")
      }
    }
  }

  private func onQueue(_ work: @escaping @Sendable () -> Void) async {
    await withCheckedContinuation { continuation in
      queue.async {
        work()
        continuation.resume()
      }
    }
  }

  private func syncNow(findingItems: Bool) {
    guard !isClosed else { return }
    var failure: Error?
    do {
      if try identityFiles.syncIdentity() { onNews(.identity) }
      try identityFiles.storeAnswers()
    } catch {
      failure = error
    }
    let found = findingItems ? queueFiles.readNew(reporter: reporter) : []
    if !found.isEmpty {
      memory.with { for queued in found { $0.queue.add(queued) } }
      onNews(.items)
    }
    do {
      try queueFiles.store(memory.with { $0.queue })
    } catch {
      failure = error
    }
    if let failure, !isFailing {
      let cause = (failure as? Files.Failure)?.description ?? failure.localizedDescription
      reporter.error("the storage cannot be written, so changes are only in memory: \(cause)")
    }
    isFailing = failure != nil
  }
}

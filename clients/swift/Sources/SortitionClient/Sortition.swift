import Foundation

/// Reads variants and flags from a Sortition service, and sends it exposures and events.
///
/// Make one at launch, and keep it. ``SortitionProtocol`` describes its methods.
public final class Sortition: SortitionProtocol {
  /// The version of this library.
  public static let version = "0.3.0"

  /// The app's Application Support folder.
  public static var defaultStorage: URL {
    FileManager.default.urls(for: .applicationSupportDirectory, in: .userDomainMask).first
      ?? FileManager.default.temporaryDirectory
  }

  /// A slow network can answer after a call has stopped waiting, so a request gets this long.
  private static let shortestRequestTimeout: TimeInterval = 10

  private let memory: Locked<Memory>
  private let reporter: Reporter
  private let engine: Engine
  private let reader: Reader
  private let timeout: TimeInterval
  private let lifecycle = Locked<Lifecycle?>(nil)
  private let closing = Locked<Task<Void, Never>?>(nil)

  /// Reads the stored identity and answers, and starts to fetch new answers in the background.
  ///
  /// - Parameters:
  ///   - url: The service's address.
  ///   - publicKey: The secret of a public key, for the time before a login.
  ///   - storage: The folder in which the client keeps its own folder, `sortition`.
  ///   - anonymousId: The id that your analytics library has for this visitor.
  ///   - userToken: Returns the logged-in user's JWT. It is called for each of their requests.
  ///   - userTokenClaim: The token's claim that holds the user's id.
  ///   - gateway: Where a logged-in user's requests go, if not to `url`.
  ///   - context: The attributes for targeting.
  ///   - attributes: The keys of the context that are stored with an exposure.
  ///   - timeout: The longest that a call waits for the network, in seconds.
  ///   - maxQueue: How many events and exposures can wait to be sent.
  ///   - maxQueueBytes: How large they can be in total, as JSON.
  ///   - flushInterval: For how many seconds items are collected before a batch is sent.
  ///   - refreshInterval: The seconds between refreshes in the foreground, and at least 1.
  ///   - onError: Gets a sentence about each problem, on a background queue. The default logs it.
  ///   - onDrop: Gets each item that will never count, on that queue. The default calls `onError`.
  public convenience init(
    url: URL,
    publicKey: String? = nil,
    storage: URL = Sortition.defaultStorage,
    anonymousId: String? = nil,
    userToken: (@Sendable () async throws -> String?)? = nil,
    userTokenClaim: String = "sub",
    gateway: Gateway? = nil,
    context: [String: JSONValue] = [:],
    attributes: [String] = [],
    timeout: TimeInterval = 5,
    maxQueue: Int = 1000,
    maxQueueBytes: Int = 1_500_000,
    flushInterval: TimeInterval = 5,
    refreshInterval: TimeInterval = 60,
    onError: (@Sendable (String) -> Void)? = nil,
    onDrop: (@Sendable (Dropped) -> Void)? = nil
  ) {
    let service = Service(
      url: url, publicKey: publicKey, userToken: userToken, userTokenClaim: userTokenClaim,
      gateway: gateway, timeout: max(Self.shortestRequestTimeout, timeout), transport: HTTP.post,
      memory: Locked(Memory()))
    self.init(
      service: service, folder: storage, anonymousId: anonymousId, context: context,
      attributes: attributes, timeout: timeout,
      limits: Outbox.Limits(items: maxQueue, bytes: maxQueueBytes, flushInterval: flushInterval),
      refreshInterval: max(1, refreshInterval), reporter: Reporter(onError: onError, onDrop: onDrop)
    )
  }

  init(
    service: Service, folder: URL, anonymousId: String?, context: [String: JSONValue],
    attributes: [String], timeout: TimeInterval, limits: Outbox.Limits,
    refreshInterval: TimeInterval, reporter: Reporter
  ) {
    memory = service.memory
    self.reporter = reporter
    self.timeout = timeout
    let context = Self.sendable(context, reporter)
    memory.with { $0.context = context }
    let engine = Engine(
      storage: Storage(in: folder, givenId: anonymousId, memory: memory, reporter: reporter),
      service: service, reporter: reporter, limits: limits, timeout: timeout,
      refreshInterval: refreshInterval)
    self.engine = engine
    reader = Reader(
      memory: memory, outbox: engine.outbox, reporter: reporter, attributes: attributes)
    lifecycle.with {
      $0 = Lifecycle(
        onBackground: { engine.didEnterBackground() },
        onForeground: { engine.willEnterForeground() })
    }
    engine.refreshing.run()
  }

  deinit { close() }

  public var anonymousId: String { memory.with { $0.identity.anonymousId } }

  public var userId: String? { memory.with { $0.identity.userId } }

  public func variant(_ experiment: String, default fallback: String) -> String {
    reader.read(experiment) { $0.variant } ?? fallback
  }

  public func value<Value: FlagValue>(_ name: String, default fallback: Value) -> Value {
    let found: Value? = reader.read(name) { answer in
      if let value = answer.value.flatMap(Value.init(flagValue:)) { return value }
      reporter.once("the value of \"\(name)\" has another type than its default, which is used")
      return nil
    }
    return found ?? fallback
  }

  @discardableResult public func awaitReady(timeout: TimeInterval?) async -> Bool {
    let changes = changes()
    if !memory.with({ $0.isReady }) {
      await within(timeout ?? self.timeout) { [memory] in
        for await _ in changes where memory.with({ $0.isReady }) { return }
      }
    }
    return memory.with { $0.isReady }
  }

  @discardableResult public func refresh() async -> Bool {
    let attempt = engine.refreshing.run()
    return await within(timeout) { await attempt.value } ?? false
  }

  public func activate() {
    memory.with { $0.held = [:] }
    engine.changes.announce()
  }

  public func setContext(_ context: [String: JSONValue]) {
    let context = Self.sendable(context, reporter)
    let isChanged = memory.with { memory in
      defer { memory.context = context }
      return memory.context != context
    }
    if isChanged { engine.refreshing.run() }
  }

  public func changes() -> AsyncStream<Void> { engine.changes.stream() }

  @discardableResult public func identify(_ userId: String) -> Task<Bool, Never> {
    unlessClosed("identify") { engine.identify(userId) }
  }

  @discardableResult public func logOut(anonymousId: String?) -> Task<Bool, Never> {
    unlessClosed("logOut") { engine.logOut(anonymousId: anonymousId) }
  }

  @discardableResult public func enroll() -> Task<Bool, Never> {
    unlessClosed("enroll") { engine.enroll() }
  }

  public func track(_ name: String, value: Double?, id: String?, properties: [String: JSONValue]) {
    let identity = memory.with { $0.identity }
    var item: [String: JSONValue] = [
      "unit_id": .string(identity.personId),
      "name": .string(name),
      "id": .string(id ?? randomId()),
      "occurred_at": .string(timestamp()),
    ]
    item["value"] = value.map(JSONValue.number)
    item["properties"] = properties.isEmpty ? nil : .object(properties)
    engine.outbox.add(Entry(kind: .events, userId: identity.userId, item: item))
  }

  @discardableResult public func flush(timeout: TimeInterval?) async -> Bool {
    await engine.flush(timeout: timeout ?? self.timeout)
  }

  public func didEnterBackground() { engine.didEnterBackground() }

  public func willEnterForeground() { engine.willEnterForeground() }

  @discardableResult public func close() -> Task<Void, Never> {
    lifecycle.with { $0 = nil }
    return closing.with { closing in
      let task = closing ?? engine.close()
      closing = task
      return task
    }
  }

  /// Returns once the callbacks have had all that was reported so far. The tests need that.
  package func reportsDrained() async { await reporter.drained() }

  private func unlessClosed(_ name: String, _ call: () -> Task<Bool, Never>) -> Task<Bool, Never> {
    guard memory.with({ $0.isClosed }) else { return call() }
    reporter.once("\(name) does nothing, because the client is closed")
    return Task { false }
  }

  private static func sendable(_ context: [String: JSONValue], _ reporter: Reporter)
    -> [String: JSONValue]
  {
    context.filter { name, value in
      if encoded([value]) != nil { return true }
      reporter.once("the context's \"\(name)\" has a number that is not finite, and is left out")
      return false
    }
  }
}

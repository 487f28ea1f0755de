import Foundation

/// What an app does with Sortition. ``Sortition`` calls the service, and ``FakeSortition`` is for
/// the app's own tests.
///
/// Every member can be used from any thread, and none throws. A method that returns a task takes
/// effect before it returns, and finishes its work whether or not you await the task's `value`.
public protocol SortitionProtocol: AnyObject, Sendable {
  /// The id of this device's visitor. Each logout makes a new one.
  var anonymousId: String { get }

  /// The user who is logged in, if there is one.
  var userId: String? { get }

  /// Returns the name of the user's variant from memory, or the default if they have none.
  ///
  /// Call it when the user meets the variant, because it records the exposure. The variant is then
  /// held until ``activate()``, a change of user, or a pause of the experiment.
  func variant(_ experiment: String, default fallback: String) -> String

  /// Does the same as ``variant(_:default:)``, but returns the value of an experiment or a flag.
  ///
  /// If the value has another type than the default, it returns the default, and records nothing.
  func value<Value: FlagValue>(_ name: String, default fallback: Value) -> Value

  /// Waits until there are answers for the current user, and returns whether they have any.
  ///
  /// Stored answers count, so it waits only at the first launch and after a change of user.
  /// - Parameter timeout: The longest wait in seconds, or nil for the client's time-out.
  @discardableResult func awaitReady(timeout: TimeInterval?) async -> Bool

  /// Fetches all answers again, and returns whether that worked within the time-out.
  @discardableResult func refresh() async -> Bool

  /// Lets the variants that have been shown change to the latest answers.
  func activate()

  /// Replaces the attributes for targeting, and fetches the answers again if they have changed.
  func setContext(_ context: [String: JSONValue])

  /// Returns a stream that yields whenever the answers or the user may have changed.
  func changes() -> AsyncStream<Void>

  /// Logs a user in, and links the anonymous id to them, so that they keep their variants.
  ///
  /// The task says whether the link was made in time. Until it is made, the client retries, and
  /// serves the anonymous id's answers. Events are the user's at once.
  @discardableResult func identify(_ userId: String) -> Task<Bool, Never>

  /// Forgets the user and their answers, makes a new anonymous id, and sends what is queued.
  ///
  /// The task says whether the queue is empty. Await it before you discard the user's credentials.
  /// - Parameter anonymousId: Your analytics library's next id, or nil for a random one.
  @discardableResult func logOut(anonymousId: String?) -> Task<Bool, Never>

  /// Has the logged-in user's purchase history loaded, and retries until the service answers.
  ///
  /// The task says whether the first attempt worked in time.
  @discardableResult func enroll() -> Task<Bool, Never>

  /// Queues an event with the current time.
  ///
  /// If `id` is nil, it is random. Give your own, such as an order's, to make a repeat count once.
  func track(_ name: String, value: Double?, id: String?, properties: [String: JSONValue])

  /// Stores the queue and sends it, and returns whether it is now empty.
  /// - Parameter timeout: The longest wait in seconds, or nil for the client's time-out.
  @discardableResult func flush(timeout: TimeInterval?) async -> Bool

  /// Sends the queue, and stops the periodic refresh. On iOS the client calls this by itself.
  func didEnterBackground()

  /// Refreshes the answers, now and periodically. On iOS the client calls this by itself.
  func willEnterForeground()

  /// Flushes and stops the client, without blocking. What is not sent waits in the storage.
  @discardableResult func close() -> Task<Void, Never>
}

extension SortitionProtocol {
  /// Waits for answers for the client's time-out, and returns whether there are any.
  @discardableResult public func awaitReady() async -> Bool { await awaitReady(timeout: nil) }

  /// Logs the user out, and makes a random anonymous id.
  @discardableResult public func logOut() -> Task<Bool, Never> { logOut(anonymousId: nil) }

  /// Sends the queue within the client's time-out, and returns whether it is now empty.
  @discardableResult public func flush() async -> Bool { await flush(timeout: nil) }

  /// Queues an event that has no properties.
  public func track(_ name: String, value: Double? = nil, id: String? = nil) {
    track(name, value: value, id: id, properties: [:])
  }

  /// Queues an event that has a random id.
  public func track(_ name: String, value: Double? = nil, properties: [String: JSONValue]) {
    track(name, value: value, id: nil, properties: properties)
  }

  /// Queues an event that has no value.
  public func track(_ name: String, id: String?, properties: [String: JSONValue]) {
    track(name, value: nil, id: id, properties: properties)
  }
}

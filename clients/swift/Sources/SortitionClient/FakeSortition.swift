import Foundation

/// A client for an app's own tests and previews. It serves fixed answers, records what the app
/// does, and needs no server or storage.
public final class FakeSortition: SortitionProtocol {
  /// A variant that the app has read.
  public struct Exposure: Equatable, Sendable {
    /// The user's id, or else the anonymous id.
    public let unitId: String
    /// The experiment's name.
    public let experiment: String
    /// The variant's name.
    public let variant: String
  }

  /// An event that the app has tracked, with the arguments of `track`.
  public struct Event: Equatable, Sendable {
    /// The user's id, or else the anonymous id.
    public let unitId: String
    /// The event's name.
    public let name: String
    /// The event's value, if the app gave one.
    public let value: Double?
    /// The event's id, if the app gave one.
    public let id: String?
    /// The event's properties.
    public let properties: [String: JSONValue]
  }

  private struct State {
    var variants: [String: String]
    var values: [String: JSONValue]
    var identity = Identity()
    var context: [String: JSONValue] = [:]
    var exposures: [Exposure] = []
    var events: [Event] = []
    var enrolledUsers: Set<String> = []
  }

  private let state: Locked<State>
  private let listeners = Changes()

  /// Any other name gets its default. A name that is only in `values` is a flag, with no exposure.
  public init(variants: [String: String] = [:], values: [String: JSONValue] = [:]) {
    state = Locked(State(variants: variants, values: values))
  }

  /// The exposures so far, in order and without repeats.
  public var exposures: [Exposure] { state.with { $0.exposures } }

  /// The events so far, in order.
  public var events: [Event] { state.with { $0.events } }

  /// The users for whom the app has called `enroll()`.
  public var enrolledUsers: Set<String> { state.with { $0.enrolledUsers } }

  /// The context that the app has set last.
  public var context: [String: JSONValue] { state.with { $0.context } }

  /// Replaces an answer at once, and tells the listeners of `changes()`.
  public func set(_ name: String, variant: String? = nil, value: JSONValue? = nil) {
    state.with { ($0.variants[name], $0.values[name]) = (variant, value) }
    listeners.announce()
  }

  public var anonymousId: String { state.with { $0.identity.anonymousId } }

  public var userId: String? { state.with { $0.identity.userId } }

  public func variant(_ experiment: String, default fallback: String) -> String {
    expose(experiment) ?? fallback
  }

  public func value<Value: FlagValue>(_ name: String, default fallback: Value) -> Value {
    let fixed = state.with { $0.values[name] ?? $0.variants[name].map(JSONValue.string) }
    guard let value = fixed.flatMap(Value.init(flagValue:)) else { return fallback }
    _ = expose(name)
    return value
  }

  public func setContext(_ context: [String: JSONValue]) { state.with { $0.context = context } }

  public func changes() -> AsyncStream<Void> { listeners.stream() }

  @discardableResult public func identify(_ userId: String) -> Task<Bool, Never> {
    guard isUserId(userId) else { return Task { false } }
    state.with {
      if $0.identity.userId ?? userId != userId { $0.identity = Identity() }
      ($0.identity.userId, $0.identity.isLinked) = (userId, true)
    }
    listeners.announce()
    return Task { true }
  }

  @discardableResult public func logOut(anonymousId: String?) -> Task<Bool, Never> {
    let next = anonymousId.flatMap(asAnonymousId).map { Identity(anonymousId: $0) }
    state.with { $0.identity = next ?? Identity() }
    listeners.announce()
    return Task { true }
  }

  @discardableResult public func enroll() -> Task<Bool, Never> {
    guard let userId else { return Task { false } }
    state.with { _ = $0.enrolledUsers.insert(userId) }
    return Task { true }
  }

  public func track(_ name: String, value: Double?, id: String?, properties: [String: JSONValue]) {
    state.with {
      let unitId = $0.identity.unitId
      $0.events.append(
        Event(unitId: unitId, name: name, value: value, id: id, properties: properties))
    }
  }

  @discardableResult public func awaitReady(timeout: TimeInterval?) async -> Bool { true }

  @discardableResult public func refresh() async -> Bool { true }

  @discardableResult public func flush(timeout: TimeInterval?) async -> Bool { true }

  public func activate() {}

  public func didEnterBackground() {}

  public func willEnterForeground() {}

  @discardableResult public func close() -> Task<Void, Never> {
    listeners.finish()
    return Task {}
  }

  private func expose(_ experiment: String) -> String? {
    state.with { state in
      guard let variant = state.variants[experiment] else { return nil }
      let new = Exposure(unitId: state.identity.unitId, experiment: experiment, variant: variant)
      if !state.exposures.contains(new) { state.exposures.append(new) }
      return variant
    }
  }
}

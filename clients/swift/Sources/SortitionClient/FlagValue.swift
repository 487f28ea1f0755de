/// A type that `value(_:default:)` can return: `Bool`, `String`, `Int`, `Double` or a JSON object.
public protocol FlagValue {
  /// Returns nil if the flag's value has another type.
  init?(flagValue: JSONValue)
}

extension Bool: FlagValue {
  public init?(flagValue: JSONValue) {
    guard let value = flagValue.bool else { return nil }
    self = value
  }
}

extension String: FlagValue {
  public init?(flagValue: JSONValue) {
    guard let value = flagValue.string else { return nil }
    self = value
  }
}

extension Int: FlagValue {
  public init?(flagValue: JSONValue) {
    guard let value = flagValue.number else { return nil }
    self.init(exactly: value)
  }
}

extension Double: FlagValue {
  public init?(flagValue: JSONValue) {
    guard let value = flagValue.number else { return nil }
    self = value
  }
}

extension Dictionary: FlagValue where Key == String, Value == JSONValue {
  public init?(flagValue: JSONValue) {
    guard let value = flagValue.object else { return nil }
    self = value
  }
}

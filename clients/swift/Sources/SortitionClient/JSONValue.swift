import Foundation

/// A value in a context, an event's properties or a config. It can be written as a literal.
public enum JSONValue: Sendable, Hashable {
  case null
  case bool(Bool)
  case number(Double)
  case string(String)
  case array([JSONValue])
  case object([String: JSONValue])

  /// Returns the member of an object, or nil if there is none.
  public subscript(key: String) -> JSONValue? { object?[key] }

  /// The value if it is a boolean, and otherwise nil.
  public var bool: Bool? { if case .bool(let value) = self { value } else { nil } }

  /// The value if it is a number, and otherwise nil.
  public var number: Double? { if case .number(let value) = self { value } else { nil } }

  /// The value if it is text, and otherwise nil.
  public var string: String? { if case .string(let value) = self { value } else { nil } }

  /// The value if it is an array, and otherwise nil.
  public var array: [JSONValue]? { if case .array(let value) = self { value } else { nil } }

  /// The value if it is an object, and otherwise nil.
  public var object: [String: JSONValue]? {
    if case .object(let value) = self { value } else { nil }
  }
}

extension JSONValue: Codable {
  public init(from decoder: any Decoder) throws {
    let container = try decoder.singleValueContainer()
    if container.decodeNil() {
      self = .null
    } else if let value = try? container.decode(String.self) {
      self = .string(value)
    } else if let value = try? container.decode(Bool.self) {
      self = .bool(value)
    } else if let value = try? container.decode(Double.self) {
      self = .number(value)
    } else if let value = try? container.decode([JSONValue].self) {
      self = .array(value)
    } else {
      self = .object(try container.decode([String: JSONValue].self))
    }
  }

  public func encode(to encoder: any Encoder) throws {
    var container = encoder.singleValueContainer()
    switch self {
    case .null: try container.encodeNil()
    case .bool(let value): try container.encode(value)
    case .number(let value): try container.encode(value)
    case .string(let value): try container.encode(value)
    case .array(let value): try container.encode(value)
    case .object(let value): try container.encode(value)
    }
  }
}

extension JSONValue: ExpressibleByBooleanLiteral, ExpressibleByIntegerLiteral,
  ExpressibleByFloatLiteral, ExpressibleByStringInterpolation, ExpressibleByArrayLiteral,
  ExpressibleByDictionaryLiteral
{
  public init(booleanLiteral value: Bool) { self = .bool(value) }
  public init(integerLiteral value: Int) { self = .number(Double(value)) }
  public init(floatLiteral value: Double) { self = .number(value) }
  public init(stringLiteral value: String) { self = .string(value) }
  public init(arrayLiteral elements: JSONValue...) { self = .array(elements) }
  public init(dictionaryLiteral elements: (String, JSONValue)...) {
    self = .object(Dictionary(elements) { _, later in later })
  }
}

/// Returns nil if the value holds a number that is not finite.
func encoded(_ value: some Encodable) -> Data? {
  try? JSONEncoder().encode(value)
}

func decoded<Value: Decodable>(_ type: Value.Type, from data: Data) -> Value? {
  try? JSONDecoder().decode(type, from: data)
}

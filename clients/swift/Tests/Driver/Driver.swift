import Foundation
import SortitionClient

/// Calls the library for each line of its input, as tests/support/scenarios.py and
/// tests/mobile/test_rules.py describe.
@main
struct Driver {
  /// This is what the app around a client knows, and what the client has told it.
  final class App: @unchecked Sendable {
    private let queue = DispatchQueue(label: "driver")
    private var fields: [String: JSONValue] = ["logs": [], "dropped": 0]

    subscript(name: String) -> JSONValue? {
      get { queue.sync { fields[name] } }
      set { queue.sync { fields[name] = newValue } }
    }
  }

  var app = App()
  var client: Sortition?

  static func main() async throws {
    var driver = Driver()
    while let line = readLine() {
      let call = try JSONDecoder().decode(JSONValue.self, from: Data(line.utf8))
      let reply = try JSONEncoder().encode(["result": await driver.perform(call)])
      FileHandle.standardOutput.write(reply + Data("\n".utf8))
    }
  }

  mutating func perform(_ call: JSONValue) async -> JSONValue {
    let name = call["call"]?.string ?? ""
    if name == "start" { start(call) }
    guard let client else { fatalError("the first call must be start") }
    let experiment = call["experiment"]?.string ?? ""
    if name == "variant" || name == "value" {
      client.setContext(call["context"]?.object ?? [:])
      await client.refresh()
    }

    switch name {
    case "start": break
    case "variant", "read":
      return .string(client.variant(experiment, default: call["default"]?.string ?? ""))
    case "value":
      switch call["default"] {
      case .bool(let fallback): return .bool(client.value(experiment, default: fallback))
      case .number(let fallback): return .number(client.value(experiment, default: fallback))
      case .string(let fallback): return .string(client.value(experiment, default: fallback))
      case .object(let fallback):
        var value = client.value(experiment, default: fallback)
        defer { value.removeAll() }
        return .object(value)
      default: fatalError("no flag has the type of this default")
      }
    case "identify":
      app["userToken"] = call["userToken"]
      return .bool(await client.identify(call["userId"]?.string ?? "").value)
    case "track":
      client.track(
        call["name"]?.string ?? "", value: call["value"]?.number, id: call["id"]?.string,
        properties: call["properties"]?.object ?? [:])
    case "refresh":
      await client.refresh()
      client.activate()
    case "report":
      await client.reportsDrained()
      return ["logs": app["logs"] ?? [], "dropped": app["dropped"] ?? 0]
    case "fetch": return .bool(await client.refresh())
    case "activate": client.activate()
    case "awaitReady": return .bool(await client.awaitReady(timeout: seconds(call["timeoutMs"])))
    case "flush": return .bool(await client.flush(timeout: seconds(call["timeoutMs"])))
    case "anonymousId": return .string(client.anonymousId)
    case "logOut": return .bool(await client.logOut(anonymousId: call["anonymousId"]?.string).value)
    case "enroll": return .bool(await client.enroll().value)
    case "background": client.didEnterBackground()
    case "close": await client.close().value
    default: fatalError("there is no call \(name)")
    }
    return .null
  }

  private mutating func start(_ options: JSONValue) {
    guard let url = URL(string: options["url"]?.string ?? "") else { fatalError("no url") }
    let app = App()
    app["userToken"] = self.app["userToken"]
    self.app = app
    client = Sortition(
      url: url,
      publicKey: options["publicKey"]?.string,
      storage: URL(fileURLWithPath: options["storage"]?.string ?? ""),
      anonymousId: options["anonymousId"]?.string,
      userToken: { app["userToken"]?.string },
      attributes: options["attributes"]?.array?.compactMap(\.string) ?? [],
      timeout: seconds(options["timeoutMs"]) ?? 5,
      maxQueue: Int(options["maxQueue"]?.number ?? 1000),
      maxQueueBytes: Int(options["maxQueueBytes"]?.number ?? 1_500_000),
      flushInterval: seconds(options["flushIntervalMs"]) ?? 5,
      onError: { app["logs"] = .array((app["logs"]?.array ?? []) + [.string($0)]) },
      onDrop: { _ in app["dropped"] = .number((app["dropped"]?.number ?? 0) + 1) })
  }

  private func seconds(_ milliseconds: JSONValue?) -> TimeInterval? {
    milliseconds?.number.map { $0 / 1000 }
  }
}

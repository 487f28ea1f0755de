import Foundation
import XCTest

@testable import SortitionClient

/// Stands in for the service, to give the replies that the real one rarely or never gives.
final class Stub: Sendable {
  struct Call {
    let url: URL
    let headers: [String: String]
    let body: JSONValue

    var route: String { url.lastPathComponent }
    var events: [JSONValue] { body["events"]?.array ?? [] }
  }

  let flags = Locked<[JSONValue]>([flag("checkout", "a")])
  let calls = Locked<[Call]>([])
  let accepted = Locked<[Call]>([])
  /// If this returns a reply, it takes the place of the usual one.
  private let override = Locked<@Sendable (Call) async -> Reply?>({ _ in nil })

  var events: [JSONValue] { accepted.with { $0.flatMap(\.events) } }
  var exposures: [JSONValue] { accepted.with { $0.flatMap { $0.body["exposures"]?.array ?? [] } } }

  func calls(to route: String) -> [Call] { calls.with { $0.filter { $0.route == route } } }

  func answer(_ route: String, with reply: @escaping @Sendable (Call) async -> Reply?) {
    override.with { $0 = { $0.route == route ? await reply($0) : nil } }
  }

  func heal() { override.with { $0 = { _ in nil } } }

  func post(_ request: Request) async -> Reply {
    let body = decoded(JSONValue.self, from: request.body) ?? .null
    let call = Call(url: request.url, headers: request.headers, body: body)
    calls.with { $0.append(call) }
    if let reply = await override.with({ $0 })(call) { return reply }
    accepted.with { $0.append(call) }
    let flags = flags.with { $0 }
    return Reply(
      status: 200, body: ["flags": .array(flags), "rejected": [], "notices": [["a": 1]]])
  }
}

func flag(_ key: String, _ variant: String, reason: String = "SPLIT", value: JSONValue? = nil)
  -> JSONValue
{
  [
    "key": .string(key), "variant": .string(variant), "reason": .string(reason),
    "value": value ?? .string(variant),
    "metadata": reason == "SPLIT" ? ["experiment_id": "id-\(key)"] : [:],
  ]
}

func token(of userId: String) -> String {
  let claims = encoded(["sub": userId])?.base64EncodedString() ?? ""
  return "header.\(claims.replacingOccurrences(of: "=", with: "")).signature"
}

class ClientTestCase: XCTestCase {
  let stub = Stub()
  let folder = FileManager.default.temporaryDirectory.appendingPathComponent(randomId())
  let errors = Locked<[String]>([])
  let drops = Locked<[Dropped]>([])
  /// This is the user for whom the app has a token.
  let signedIn = Locked<String?>("ann")
  private let clients = Locked<[Sortition]>([])

  var ownFolder: URL { folder.appendingPathComponent("sortition/v1") }

  override func tearDown() async throws {
    stub.heal()
    for client in clients.with({ $0 }) { await client.close().value }
    try? FileManager.default.removeItem(at: folder)
  }

  /// Returns a client whose first refresh has ended.
  func start(
    gateway: Gateway? = nil, attributes: [String] = [], refreshInterval: TimeInterval = 3600
  ) async -> Sortition {
    let client = make(gateway: gateway, attributes: attributes, refreshInterval: refreshInterval)
    await client.refresh()
    return client
  }

  func make(
    publicKey: String? = "key", anonymousId: String? = nil, gateway: Gateway? = nil,
    attributes: [String] = [], maxQueue: Int = 1000, refreshInterval: TimeInterval = 3600
  ) -> Sortition {
    let (stub, errors, drops, signedIn) = (stub, errors, drops, signedIn)
    let userToken: @Sendable () -> String? = { signedIn.with { $0 }.map(token(of:)) }
    let service = Service(
      url: URL(fileURLWithPath: "/service"), publicKey: publicKey,
      userToken: gateway == nil ? userToken : nil, userTokenClaim: "sub", gateway: gateway,
      timeout: 30, transport: { await stub.post($0) }, memory: Locked(Memory()))
    let reporter = Reporter(
      onError: { message in errors.with { $0.append(message) } },
      onDrop: { dropped in drops.with { $0.append(dropped) } })
    let client = Sortition(
      service: service, folder: folder, anonymousId: anonymousId, context: [:],
      attributes: attributes, timeout: 30,
      limits: Outbox.Limits(items: maxQueue, bytes: 1_500_000, flushInterval: 3600),
      refreshInterval: refreshInterval, reporter: reporter)
    clients.with { $0.append(client) }
    return client
  }

  func eventually(file: StaticString = #filePath, line: UInt = #line, _ isSo: () -> Bool) async {
    for _ in 1...3000 {
      if isSo() { return }
      await sleep(seconds: 0.01)
    }
    XCTFail("it is still not so after 30 seconds", file: file, line: line)
  }

  func errors(of client: Sortition, with text: String) async -> Int {
    await client.reportsDrained()
    return errors.with { $0.filter { $0.contains(text) }.count }
  }

  func reasonsForDrops(of client: Sortition) async -> [String] {
    await client.reportsDrained()
    return drops.with { $0.map(\.why) }
  }
}

/// Does what `XCTAssertEqual` does, whose arguments cannot be awaited.
func expect<Value: Equatable>(
  _ found: Value, _ wanted: Value, file: StaticString = #filePath, line: UInt = #line
) {
  XCTAssertEqual(found, wanted, file: file, line: line)
}

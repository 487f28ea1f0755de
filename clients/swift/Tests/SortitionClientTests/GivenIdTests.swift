import Foundation
import XCTest

@testable import SortitionClient

final class GivenIdTests: ClientTestCase {
  private let (one, two) = (randomId(), randomId())

  func testTheHashIsSHA256() {
    expect(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
    expect(sha256("renée"), "c40ff11aec12e899a09b7b0067b74c8006e2042a880a9e04bbed42bc9d2506e3")
    let byLength = [
      0: "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
      55: "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318",
      56: "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a",
      64: "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb",
      1000: "41edece42d63e8d9bf515a9ba6932e1c20cbc9f5a5d134645adb5db1b9737ea3",
    ]
    for (length, hash) in byLength { expect(sha256(String(repeating: "a", count: length)), hash) }
  }

  func testAGivenIdBecomesTheUnitIdThatTheServiceMakes() throws {
    var clients = URL(fileURLWithPath: #filePath)
    for _ in 0..<4 { clients.deleteLastPathComponent() }
    let file = try Data(contentsOf: clients.appendingPathComponent("anonymous-ids.json"))
    let vectors = try JSONDecoder().decode([[String: String]].self, from: file)
    XCTAssertFalse(vectors.isEmpty)
    for each in vectors { XCTAssertEqual(each["given"].flatMap(asAnonymousId), each["unit_id"]) }
  }

  func testTheFirstValidFormOfAGivenIdIsUsed() {
    let letters = { String(repeating: "a", count: $0) }
    for valid in [one, letters(22), letters(250)] {
      expect(asAnonymousId(valid), "anon_\(valid)")
      expect(asAnonymousId("anon_\(valid)"), "anon_\(valid)")
    }
    for other in [letters(21), letters(251), "\(one)\n", "\(one)é", "\(one).1"] {
      expect(asAnonymousId(other), "anon_\(sha256(other))")
    }
  }

  func testAGivenIdReplacesTheStoredOneUnlessItIsBlank() async {
    await start().close().value
    let client = make(anonymousId: one)
    expect(client.anonymousId, "anon_\(one)")
    expect(make(anonymousId: "").anonymousId, "anon_\(one)")
    expect(make().anonymousId, "anon_\(one)")
  }

  func testAUserKeepsTheirAnswersAndIsLinkedToAGivenId() async {
    let first = await start()
    _ = await first.identify("ann").value
    await first.refresh()
    await first.close().value
    stub.answer("flags") { _ in Reply() }
    let second = make(anonymousId: one)
    expect([second.userId, second.variant("checkout", default: "own")], ["ann", "a"])
    let link: JSONValue = ["anonymous_id": "anon_\(one)", "unit_id": "ann"]
    await eventually { stub.calls(to: "identify").last?.body == link }
  }

  func testAnIdFromBeforeALogoutIsNeverUsedAgain() async {
    let first = make(anonymousId: one)
    first.logOut(anonymousId: two)
    expect(first.anonymousId, "anon_\(two)")
    first.logOut(anonymousId: two)
    first.logOut(anonymousId: one)
    let random = first.anonymousId
    expect(["anon_\(one)", "anon_\(two)"].contains(random), false)
    expect(await errors(of: first, with: "belongs to an earlier person"), 1)
    await first.close().value

    let second = make(anonymousId: one)
    expect(second.anonymousId, random)
    expect(await errors(of: second, with: "belongs to an earlier person"), 2)
  }

  func testAGivenIdThatBelongsToAnotherUserIsNotTriedAtTheNextLaunch() async {
    let first = make(anonymousId: one)
    stub.answer("identify") { _ in Reply(status: 409) }
    _ = await first.identify("ann").value
    await first.close().value
    XCTAssertNotEqual(make(anonymousId: one).anonymousId, "anon_\(one)")
  }
}

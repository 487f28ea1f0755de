import Foundation
import XCTest

@testable import SortitionClient

final class StorageTests: ClientTestCase {
  private func put(_ text: String, in name: String) throws {
    try Files.replace(ownFolder.appendingPathComponent(name), with: Data(text.utf8))
  }

  private func line(of user: String, at time: String) -> String {
    let item = #"{"unit_id":"\#(user)","name":"purchase","id":"1","occurred_at":"\#(time)"}"#
    return #"{"key":"\#(user)","kind":"events","userId":"\#(user)","item":\#(item)}"# + "\n"
  }

  /// Apps have these files, so never change them to make this test pass.
  func testVersionOneOfTheFormatOpens() async throws {
    let identity = #"{"anonymousId":"anon_0123456789012345678901","userId":"ann","isLinked":true}"#
    let answer = #"{"reason":"SPLIT","variant":"b","value":{"size":2},"experimentId":"id-1"}"#
    try put(identity, in: "identity.json")
    try put(#"{"identity":\#(identity),"answers":{"checkout":\#(answer)}}"#, in: "answers.json")
    try put(line(of: "ann", at: "2026-01-05T10:00:00.000Z"), in: "1767607200-a.jsonl")
    stub.answer("flags") { _ in Reply() }

    let client = make()
    expect(client.value("checkout", default: [:]), ["size": 2])
    expect(client.anonymousId, "anon_0123456789012345678901")
    expect(await client.flush(), true)
    expect(stub.events.map { $0["unit_id"] }, ["ann"])
    expect(stub.exposures.map { $0["experiment"] }, ["id-1"])
  }

  func testItemsWaitThirtyDaysForTheirUser() async throws {
    let (old, recent) = (Date() - 31 * 86_400, Date() - 29 * 86_400)
    try put(
      line(of: "bob", at: timestamp(old)) + line(of: "cy", at: timestamp(recent)), in: "1.jsonl")
    let client = await start()
    expect(await client.flush(), false)
    expect(await reasonsForDrops(of: client), ["its user did not log in again"])
    expect(drops.with { $0.first?.item["unit_id"] }, "bob")
  }

  func testATornIdentityIsRecoveredFromTheAnswers() async throws {
    let first = await start()
    await first.close().value
    try put(#"{"anonymousId":"an"#, in: "identity.json")
    expect(make().anonymousId, first.anonymousId)
  }

  func testASecondClientFollowsALoginAndALogout() async {
    let (first, second) = (await start(), await start())
    _ = await first.identify("ann").value
    await second.refresh()
    expect(second.userId, "ann")
    _ = await first.logOut().value
    await second.flush()
    expect(second.userId, nil)
    expect(second.anonymousId, first.anonymousId)
  }

  func testAClientThatSendsAnothersItemsLosesNoneOfItsLaterOnes() async {
    let (first, second) = (await start(), await start())
    let sent = Locked(false)
    stub.answer("events") { call in
      sent.with { $0 } && call.events.count == 1 ? nil : Reply(status: 429, retryAfter: 600)
    }
    first.track("early")
    await first.flush()
    sent.with { $0 = true }
    expect(await second.flush(), true)
    first.track("late")
    await first.close().value
    await second.close().value
    stub.heal()
    expect(await start().flush(), true)
    expect(Set(stub.events.map { $0["name"] }), ["early", "late"])
    expect(Files.names(in: ownFolder), ["answers.json", "identity.json"])
  }

  func testWithNoUsableStorageNothingIsLostInSilence() async throws {
    try Data().write(to: folder)
    let client = await start()
    expect(client.variant("checkout", default: "own"), "a")
    client.track("delivered")
    expect(await client.flush(), true)
    stub.answer("events") { _ in Reply() }
    client.track("lost")
    await client.close().value
    expect(stub.exposures, [])
    expect(
      drops.with { $0.map { $0.item["name"] ?? $0.item["experiment"] } }, ["checkout", "lost"])
    expect(await errors(of: client, with: "the storage cannot be written"), 1)
  }

  func testOnlyOldTemporaryFilesAreRemoved() async throws {
    let recent = Files.newName(suffix: ".tmp")
    for name in ["1000000000-a.tmp", recent] { try put("", in: name) }
    _ = await start()
    expect(Files.names(in: ownFolder).filter { $0.hasSuffix(".tmp") }, [recent])
  }

  func testWithNoPublicKeyAVisitorsItemsExpire() async throws {
    let item = ["unit_id": "anon_1", "occurred_at": timestamp(Date() - 31 * 86_400)]
    let entry = Entry(kind: .events, userId: nil, item: item.mapValues(JSONValue.string))
    try put(String(decoding: encoded(entry) ?? Data(), as: UTF8.self) + "\n", in: "1.jsonl")
    stub.answer("events") { _ in Reply(status: 401) }
    let client = make(publicKey: nil)
    expect(await client.flush(), true)
    expect(await reasonsForDrops(of: client), ["a visitor's item needs a publicKey"])
  }

  func testAnExposureThatWasDroppedIsRecordedOnceTheIdIsStored() async throws {
    try Data().write(to: folder)
    let client = await start()
    for _ in 1...2 { expect(client.variant("checkout", default: "own"), "a") }
    expect(await reasonsForDrops(of: client).count, 1)
    try FileManager.default.removeItem(at: folder)
    await client.flush()
    expect(client.variant("checkout", default: "own"), "a")
    await client.flush()
    expect(stub.exposures.count, 1)
  }

  func testALoginBeforeTheIdentityCanBeReadAppliesToTheStoredVisitor() async throws {
    let first = await start()
    await first.close().value
    let file = ownFolder.appendingPathComponent("identity.json")
    let content = try Data(contentsOf: file)
    try FileManager.default.removeItem(at: file)
    try FileManager.default.createDirectory(at: file, withIntermediateDirectories: false)

    let second = await start()
    _ = await second.identify("ann").value
    await second.refresh()
    try FileManager.default.removeItem(at: file)
    try Files.replace(file, with: content)
    await second.flush()
    expect([second.anonymousId, second.userId], [first.anonymousId, "ann"])
    expect(stub.calls(to: "identify").last?.body["anonymous_id"], .string(first.anonymousId))
    expect(make().anonymousId, first.anonymousId)
  }
}

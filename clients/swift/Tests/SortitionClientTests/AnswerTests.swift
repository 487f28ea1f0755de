import Foundation
import XCTest

@testable import SortitionClient

final class AnswerTests: ClientTestCase {
  func testAFlagRecordsNoExposureAndIsNotHeld() async {
    stub.flags.with { $0 = [flag("search", "rule_1", reason: "TARGETING_MATCH", value: true)] }
    let client = await start()
    expect(client.value("search", default: false), true)
    stub.flags.with { $0 = [flag("search", "default", reason: "STATIC", value: false)] }
    await client.refresh()
    expect(client.value("search", default: true), false)
    await client.flush()
    expect(stub.exposures, [])
  }

  func testAValueIsReadOnlyAsItsOwnType() async {
    let values: [String: JSONValue] = ["one": 1, "half": 0.5, "huge": 1e300, "map": ["a": [true]]]
    stub.flags.with { $0 = values.map { flag($0.key, "v", value: $0.value) } }
    let client = await start()
    expect(client.value("one", default: 7), 1)
    expect(client.value("one", default: 7.5), 1)
    expect(client.value("one", default: false), false)
    expect(client.value("one", default: "own"), "own")
    expect(client.value("half", default: 7), 7)
    expect(client.value("huge", default: 7), 7)
    let config = client.value("map", default: ["a": "own", "b": 2])
    expect(config, ["a": [true]])
  }

  func testOnlyAVariantThatWasShownIsHeld() async {
    stub.flags.with { $0 = [flag("shown", "a", value: 1), flag("unseen", "a")] }
    let client = await start()
    expect(client.variant("shown", default: "own"), "a")
    stub.flags.with { $0 = [flag("shown", "a", value: 2), flag("unseen", "b")] }
    await client.refresh()
    expect(client.value("shown", default: 0), 1)
    expect(client.variant("unseen", default: "own"), "b")
  }

  func testAFlagWithAnErrorKeepsItsAnswerAndSpoilsNoOther() async {
    let client = await start()
    let broken: JSONValue = ["key": "checkout", "errorCode": "PARSE_ERROR"]
    stub.flags.with { $0 = [broken, 7, [:], flag("new", "b", reason: "A_FUTURE_REASON")] }
    await client.refresh()
    expect(client.variant("checkout", default: "own"), "a")
    expect(client.variant("new", default: "own"), "b")
    expect(await errors(of: client, with: "PARSE_ERROR"), 1)
  }

  func testAPartialReplyUpdatesFlagsKeepsVariantsAndIsAskedForAgain() async {
    let client = await start()
    expect(client.variant("checkout", default: "own"), "a")
    let flags: [JSONValue] = [
      ["key": "checkout", "errorCode": "GENERAL"],
      ["key": "unseen", "errorCode": "GENERAL"],
      flag("search", "off", reason: "STATIC", value: false),
    ]
    stub.answer("flags") { _ in Reply(status: 200, body: ["flags": .array(flags)], etag: "p") }
    expect(await client.refresh(), false)
    expect(client.value("search", default: true), false)
    expect(client.variant("checkout", default: "own"), "a")
    expect(client.variant("unseen", default: "own"), "own")
    _ = await client.identify("ann").value
    expect(await client.refresh(), false)
    expect(client.variant("checkout", default: "own"), "a")
    await client.flush()
    expect(stub.exposures.count, 1)
    expect(await errors(of: client, with: "unseen"), 0)
    stub.flags.with { $0 = [flag("unseen", "b")] }
    stub.heal()
    await eventually { client.variant("unseen", default: "own") == "b" }
    for call in stub.calls(to: "flags") {
      expect(call.url.query, "partial=true")
      XCTAssertNil(call.headers["If-None-Match"])
    }
  }

  func testAReplyForSomeoneWhoHasLoggedOutIsNotServed() async {
    let client = await start()
    let (first, isReleased) = (client.anonymousId, Locked(false))
    stub.answer("flags") { call in
      guard call.body["context"]?["targetingKey"] == .string(first) else { return Reply() }
      while !isReleased.with({ $0 }) { await sleep(seconds: 0.01) }
      return nil
    }
    client.setContext(["slow": true])
    await eventually { stub.calls(to: "flags").last?.body["context"]?["slow"] == true }
    client.logOut()
    isReleased.with { $0 = true }
    await client.refresh()
    expect(client.variant("checkout", default: "own"), "own")
  }

  func testAwaitReadyAfterALoginWaitsForTheUsersOwnAnswers() async {
    let client = await start()
    expect(client.variant("checkout", default: "own"), "a")
    stub.answer("flags") { call in
      guard call.body["context"]?["targetingKey"] == "ann" else { return nil }
      await sleep(seconds: 0.05)
      return Reply(status: 200, body: ["flags": [flag("checkout", "b")]])
    }
    client.identify("ann")
    await client.awaitReady()
    expect(client.variant("checkout", default: "own"), "b")
  }

  func testAnswersAreRefreshedOnlyInTheForegroundAndAChangeIsAnnounced() async {
    let client = await start(refreshInterval: 0.02)
    let changes = client.changes()
    stub.flags.with { $0 = [flag("checkout", "b")] }
    let isAnnounced = await within(30) { await changes.contains { _ in true } }
    expect(isAnnounced, true)
    expect(client.variant("checkout", default: "own"), "b")

    NotificationCenter.default.post(name: Lifecycle.didEnterBackground, object: nil)
    await eventually { stub.exposures.count == 1 }
    await client.refresh()
    await client.refresh()
    let count = stub.calls(to: "flags").count
    await sleep(seconds: 0.15)
    expect(stub.calls(to: "flags").count, count)
    NotificationCenter.default.post(name: Lifecycle.willEnterForeground, object: nil)
    await eventually { stub.calls(to: "flags").count > count + 1 }
  }

  func testWhatTheServiceWouldRefuseIsLeftOutOfTheContextAndTheAttributes() async {
    let client = await start(attributes: ["plan", "list", "lines"])
    client.setContext(["plan": "pro", "list": [1], "lines": "a\nb", "ratio": .number(.nan)])
    expect(await client.refresh(), true)
    _ = client.variant("checkout", default: "own")
    await client.flush()
    expect(stub.exposures.map { $0["attributes"] }, [["plan": "pro"]])
    for name in ["list", "lines", "ratio"] { expect(await errors(of: client, with: name), 1) }
  }

  func testReadsOnManyThreadsRecordOneExposure() async {
    let client = await start()
    DispatchQueue.concurrentPerform(iterations: 500) { place in
      XCTAssertEqual(client.variant("checkout", default: "own"), "a")
      if place % 50 == 0 { client.activate() }
    }
    await client.flush()
    expect(stub.exposures.map { $0["experiment"] }, ["id-checkout"])
  }

  func testNoTimeOutTraps() async {
    let client = await start()
    for timeout in [TimeInterval.nan, .infinity, -1, 0] {
      expect(await client.flush(timeout: timeout), true)
    }
  }

  func testTheVisitorsAnswersDoNotMakeAUserReady() async {
    let client = await start()
    stub.answer("identify") { _ in Reply(status: 503) }
    client.identify("ann")
    expect(await client.awaitReady(timeout: 0.05), false)
  }

  func testAFlagWithAnErrorDoesNotKeepAnotherUnitsAnswer() async {
    let client = await start()
    await client.refresh()
    stub.flags.with { $0 = [["key": "checkout", "errorCode": "PARSE_ERROR"]] }
    client.identify("ann")
    expect(await client.awaitReady(), true)
    expect(client.variant("checkout", default: "own"), "own")
  }

  func testABlankOrAnonymousIdIsNoUser() async {
    let client = await start()
    for id in ["", " ", client.anonymousId] { expect(await client.identify(id).value, false) }
    expect(client.userId, nil)
    expect(stub.calls(to: "identify").count, 0)
    expect(await errors(of: client, with: "identify needs a user's id"), 1)
  }

  func testAnswersThatHaveNotChangedAreNotSentAgain() async {
    stub.answer("flags") { call in
      call.headers["If-None-Match"] == "1"
        ? Reply(status: 304) : Reply(status: 200, body: ["flags": [flag("new", "b")]], etag: "1")
    }
    let client = await start()
    expect(await client.refresh(), true)
    expect(stub.calls(to: "flags").last?.headers["If-None-Match"], "1")
    expect(client.variant("new", default: "own"), "b")
  }
}

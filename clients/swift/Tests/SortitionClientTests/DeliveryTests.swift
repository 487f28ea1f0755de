import Foundation
import XCTest

@testable import SortitionClient

final class DeliveryTests: ClientTestCase {
  func testABatchThatIsTooLargeIsSplitAndASingleItemIsDropped() async {
    let client = await start()
    stub.answer("events") { call in
      call.events.contains { $0["name"] == "huge" } ? Reply(status: 413) : nil
    }
    for name in ["a", "b", "huge", "c", "d"] { client.track(name) }
    expect(await client.flush(), true)
    expect(stub.events.map { $0["name"] }, ["a", "b", "c", "d"])
    expect(await reasonsForDrops(of: client), ["413"])
  }

  func testItemsOutlastEveryOtherRefusalAndAreSentAgainUnasked() async {
    let client = await start()
    client.track("purchase")
    for status in [401, 403, 200] {
      stub.answer("events") { _ in Reply(status: status, body: [:]) }
      expect(await client.flush(), false)
    }
    stub.heal()
    await eventually { stub.events.count == 1 }
    expect(await errors(of: client, with: "could not send events"), 1)
  }

  func testEvenAFlushWaitsForRetryAfter() async {
    let client = await start()
    stub.answer("events") { _ in Reply(status: 429, retryAfter: 600) }
    client.track("purchase")
    await client.flush()
    stub.heal()
    expect(await client.flush(), false)
    expect(stub.calls(to: "events").count, 1)
  }

  func testRetryAfterIsSecondsOrADate() {
    expect(HTTP.seconds(inRetryAfter: "12"), 12)
    expect(HTTP.seconds(inRetryAfter: "soon"), 0)
    expect(HTTP.seconds(inRetryAfter: "Sun, 06 Nov 1994 08:49:37 GMT"), 0)
    XCTAssertEqual(
      HTTP.seconds(inRetryAfter: "Fri, 01 Jan 2100 00:00:00 GMT"),
      4_102_444_800 - Date().timeIntervalSince1970, accuracy: 60)
  }

  func testEachAttemptHasItsOwnTimeOfSending() async {
    let client = await start()
    stub.answer("events") { _ in
      await sleep(seconds: 0.01)
      return Reply()
    }
    client.track("purchase")
    await client.flush()
    let attempts = stub.calls(to: "events").prefix(2)
    expect(Set(attempts.map { $0.body["sent_at"] }).count, 2)
    expect(Set(attempts.map(\.events)).count, 1)
  }

  func testAnEventThatCannotBeSentIsReported() async {
    let client = await start()
    client.track("purchase", value: .infinity)
    client.track("purchase", properties: ["ratio": .number(.nan)])
    client.close()
    client.track("purchase")
    let notFinite = "it has a number that is not finite"
    expect(await reasonsForDrops(of: client), [notFinite, notFinite, "the client is closed"])
  }

  func testAUsersItemsNeverGoWithAnotherUsersToken() async {
    let client = await start()
    _ = await client.identify("ann").value
    signedIn.with { $0 = "bob" }
    client.track("purchase")
    expect(await client.flush(), false)
    expect(stub.calls(to: "events").count, 0)

    // The app has discarded the token before it logs the user out, so their last one serves.
    expect(await client.logOut().value, true)
    let sent = stub.calls(to: "events").map { $0.headers }
    expect(sent, [["Authorization": "Bearer \(token(of: "ann"))"]])
  }

  func testOnlyALoggedInUserGoesThroughTheGateway() async {
    let gateway = Gateway(url: URL(fileURLWithPath: "/gateway")) { ["Session": "ann's"] }
    let client = await start(gateway: gateway)
    client.track("visit")
    await client.flush()
    _ = await client.identify("ann").value
    client.track("purchase")
    await client.flush()
    let calls = stub.calls(to: "events")
    expect(calls.map(\.url.path), ["/service/api/v1/events", "/gateway/api/v1/events"])
    expect(calls.map(\.headers), [["X-API-Key": "key"], ["Session": "ann's"]])
  }

  func testUntilTheLinkIsMadeEventsAreTheUsersAndExposuresTheVisitors() async {
    let client = await start()
    stub.answer("identify") { _ in Reply(status: 503) }
    expect(await client.identify("ann").value, false)
    client.track("early")
    _ = client.variant("checkout", default: "own")
    stub.heal()
    await eventually { stub.calls(to: "flags").last?.body["context"]?["targetingKey"] == "ann" }
    client.track("late", id: "1")
    await client.flush()
    expect(stub.events.map { $0["unit_id"] }, ["ann", "ann"])
    expect(stub.exposures.map { $0["unit_id"] }, [.string(client.anonymousId)])
  }

  func testAnAnonymousIdThatBelongsToSomeoneElseIsReplaced() async {
    let client = await start()
    let first = client.anonymousId
    stub.answer("identify") { _ in Reply(status: 409) }
    expect(await client.identify("ann").value, true)
    XCTAssertNotEqual(client.anonymousId, first)
    expect(client.userId, "ann")
  }

  func testAnErasedUserIsNotAskedForAgain() async {
    let client = await start()
    stub.answer("identify") { _ in Reply(status: 403, body: ["message": "the user was erased"]) }
    stub.calls.with { $0 = [] }
    expect(await client.identify("ann").value, true)
    await client.flush()
    expect(stub.calls(to: "identify").count, 1)
  }

  func testARefusedEnrollmentIsNotRepeated() async {
    let client = await start()
    stub.answer("enroll") { _ in Reply(status: 403) }
    client.identify("ann")
    expect(await client.enroll().value, false)
    await sleep(seconds: 0.3)
    expect(stub.calls(to: "enroll").count, 1)
  }

  func testAQueuedLinkThatIsRefusedIsReportedAndHoldsUpNoEvent() async {
    let client = await start()
    stub.answer("identify") { _ in Reply(status: 503) }
    _ = await client.identify("ann").value
    client.track("purchase")
    expect(await client.logOut().value, false)
    let visitor = stub.calls(to: "identify").first?.body["anonymous_id"]
    stub.answer("identify") { $0.body["anonymous_id"] == visitor ? Reply(status: 409) : nil }
    client.identify("ann")
    expect(await client.flush(), true)
    expect(stub.events.map { $0["unit_id"] }, ["ann"])
    expect(await reasonsForDrops(of: client), ["409"])
  }

  func testWithNoPublicKeyALinkedVisitorsItemsStayTheUsersAfterALogout() async {
    stub.answer("events") { _ in Reply(status: 401) }
    let first = make(publicKey: nil)
    first.track("visit")
    await first.flush()
    _ = await first.identify("ann").value
    _ = await first.logOut().value
    await first.close().value

    stub.answer("events") { $0.headers.isEmpty ? Reply(status: 401) : nil }
    let second = make(publicKey: nil)
    second.identify("ann")
    expect(await second.flush(), true)
    expect(stub.events.map { $0["unit_id"] }, [.string(visitorOfFirstLink)])
  }

  private var visitorOfFirstLink: String {
    stub.calls(to: "identify").first?.body["anonymous_id"]?.string ?? ""
  }

  func testTheItemsOfAUserWhoHasLeftGiveWayInAFullQueue() async {
    let client = make(maxQueue: 3)
    stub.answer("events") { _ in Reply(status: 503) }
    client.track("visitor's")
    _ = await client.identify("ann").value
    for name in ["ann's first", "ann's second"] { client.track(name) }
    _ = await client.logOut().value
    for name in ["a", "b", "c"] { client.track(name) }
    await client.reportsDrained()
    expect(drops.with { $0.map { $0.item["name"] } }, ["ann's first", "ann's second", "c"])
  }

  func testBehindAGatewayTheLastSendHasTheCredentialsOfTheUserWhoLeft() async {
    let session = Locked(["Session": "ann's"])
    let gateway = Gateway(url: URL(fileURLWithPath: "/gateway")) { session.with { $0 } }
    let client = await start(gateway: gateway)
    _ = await client.identify("ann").value
    await client.refresh()
    client.track("purchase")
    session.with { $0 = [:] }
    expect(await client.logOut().value, true)
    expect(stub.calls(to: "events").map(\.headers), [["Session": "ann's"]])
  }
}

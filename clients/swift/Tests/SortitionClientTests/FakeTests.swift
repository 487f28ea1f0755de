import SortitionClient
import XCTest

final class FakeTests: XCTestCase {
  func testItServesFixedAnswersAndRecordsWhatTheAppDoes() {
    let fake = FakeSortition(variants: ["checkout": "b"], values: ["search": true])
    let client: any SortitionProtocol = fake
    client.identify("ann")
    client.enroll()
    expect(client.value("checkout", default: 1), 1)
    expect(fake.exposures, [])
    expect(client.variant("checkout", default: "a"), "b")
    expect(client.value("checkout", default: "a"), "b")
    expect(client.value("search", default: false), true)
    expect(client.variant("other", default: "a"), "a")
    client.track("purchase", value: 12.5, properties: ["currency": "EUR"])
    client.logOut()
    client.track("visit")

    expect(
      fake.exposures.map { [$0.unitId, $0.experiment, $0.variant] }, [["ann", "checkout", "b"]])
    expect(fake.events.map(\.unitId), ["ann", fake.anonymousId])
    expect(fake.events.map(\.value), [12.5, nil])
    expect(fake.enrolledUsers, ["ann"])
  }

  func testAnAnswerThatIsSetIsAnnounced() async {
    let fake = FakeSortition()
    let changes = fake.changes()
    fake.set("checkout", variant: "b")
    fake.close()
    expect(await changes.reduce(0) { count, _ in count + 1 }, 1)
    expect(fake.variant("checkout", default: "a"), "b")
  }
}

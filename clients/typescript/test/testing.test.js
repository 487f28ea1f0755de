import assert from "node:assert/strict";
import { test } from "node:test";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { SortitionProvider, useVariant } from "../dist/react.js";
import { FakeSortition } from "../dist/testing.js";

test("the test double serves what it is given, and keeps what is recorded", async (t) => {
  const fetch = t.mock.method(globalThis, "fetch");
  const fake = new FakeSortition({ checkout: "b" }, { prompt: { tone: "short" } });
  const unit = fake.forUnit("u1", { os: "ios" });
  assert.deepEqual(
    [await unit.variant("checkout", "a"), await unit.variant("checkout", "a")],
    ["b", "b"],
  );
  assert.deepEqual(await unit.value("prompt", {}), { tone: "short" });
  assert.equal(await unit.variant("other", "a"), "a");
  fake.set("checkout", "c");
  assert.equal((await unit.peek("checkout")).variant, "c");

  const visitor = await fake.anonymousId();
  assert.deepEqual([await fake.identify("ann"), await fake.enroll()], [true, true]);
  fake.track("purchase", { value: 12.5 });
  assert.deepEqual(
    fake.events.map((each) => [each.unit_id, each.value]),
    [["ann", 12.5]],
  );
  assert.deepEqual(
    fake.exposures.map((each) => each.experiment),
    ["checkout", "prompt"],
  );
  assert.deepEqual(fake.links, { [visitor]: "ann" });
  await fake.logOut();
  await fake.close();
  assert.equal(fetch.mock.callCount(), 0);
});

test("the test double serves a flag with no exposure", async () => {
  const fake = new FakeSortition();
  fake.setFlag("search", true);
  assert.equal(await fake.forUnit("u1").value("search", false), true);
  fake.setFlag("search", false);
  assert.equal(await fake.value("search", true), false);
  assert.deepEqual(fake.exposures, []);
});

const Checkout = () => useVariant("checkout", "a");

test("a server renders the answers that it is given, and records no exposure", async () => {
  const client = new FakeSortition({ checkout: "b" });
  const initialAnswers = await client.forUnit("u1").answers("checkout");
  const render = (props) =>
    renderToString(createElement(SortitionProvider, props, createElement(Checkout)));
  assert.deepEqual([render({ client, initialAnswers }), render({ client })], ["b", "a"]);
  assert.deepEqual(client.exposures, []);
});

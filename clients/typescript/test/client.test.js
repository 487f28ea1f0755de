import assert from "node:assert/strict";
import { test } from "node:test";
import { scripted, slowStorage } from "./scripted.js";

test("only a read of a split records an exposure, and only once", async (t) => {
  const reasons = { forced: "TARGETING_MATCH", shipped: "STATIC" };
  const { client, sent } = await scripted(t, ({ path }) => {
    const reason = reasons[path.split("/").pop()];
    return reason && [200, { reason, variant: "b" }];
  });
  const sortition = client({ context: { os: "ios", org: { plan: 1 }, long: "x".repeat(256) } });
  await sortition.peek("peeked");
  assert.equal(await sortition.value("of another type", false), false);
  for (const name of ["x", "x", "forced", "shipped"]) {
    assert.equal(await sortition.variant(name, "a"), "b");
  }
  await sortition.close();
  const exposures = sent("exposures").map((each) => [each.experiment, each.attributes]);
  assert.deepEqual(exposures, [["x", { os: "ios", long: "x".repeat(256) }]]);
});

test("what is refused is reported, and holds up nothing else", async (t) => {
  const { client, dropped } = await scripted(t, ({ body }) => {
    const names = body.events.map((event) => event.name);
    const fault = { field: `events[${names.indexOf("bad")}].name`, error: "no" };
    return names.includes("huge")
      ? [413, {}]
      : [200, { rejected: names.includes("bad") ? [fault] : [] }];
  });
  const sortition = client();
  for (const name of ["a", "huge", "b", "bad", "c"]) sortition.track(name);
  sortition.track("not a number", { value: Number.NaN });
  sortition.track("not JSON", { unitType: 1n });
  assert.equal(await sortition.flush(), true);
  assert.deepEqual(
    dropped.map((each) => each.item.name),
    ["not a number", "not JSON", "huge", "bad"],
  );
});

test("no property costs an event, and a notice is logged once for each name", async (t) => {
  const { client, sent, dropped } = await scripted(t, ({ body }) => {
    const notices = body.events?.map((_, n) => ({
      field: `events[${n}].properties.a`,
      error: "no",
    }));
    return notices && [200, { rejected: [], notices }];
  });
  const logged = [];
  const context = { org: { plan: 1 }, roles: ["a"], user: { email: "private" } };
  const onError = (problem) => logged.push(problem);
  const sortition = client({ context, attributes: ["org", "roles"], onError });
  const circle = {};
  circle.self = circle;
  await sortition.variant("x", "a");
  sortition.track("buy", { value: "19.99", properties: { circle, big: 1n, a: [1] } });
  for (const name of ["buy", "view", "view"]) sortition.track(name);
  assert.equal(await sortition.flush(), true);
  const [{ value, properties }] = sent("events");
  assert.deepEqual([value, properties, dropped], ["19.99", { big: "1", a: [1] }, []]);
  assert.deepEqual(sent("exposures")[0].attributes, { org: { plan: 1 } });
  assert.equal(logged.length, 2);
  assert.match(logged[0], /^"buy" .*properties.circle/);
  assert.equal(logged[1], '"view" was recorded, but not all of it: properties.a: no');
});

test("Retry-After is heeded, and a captive portal's 200 takes nothing", async (t) => {
  const replies = [
    [200, "<html>"],
    [200, {}],
    [429, {}, { "Retry-After": "60" }],
  ];
  const { client, calls, dropped } = await scripted(t, () => replies.shift());
  const sortition = client();
  sortition.track("a");
  for (let tries = 0; tries < 5; tries++) assert.equal(await sortition.flush(), false);
  assert.equal(calls.length, 3);
  await sortition.close();
  assert.match(dropped[0].why, /closed/);
});

test("two tabs share a storage, and neither loses the other's events", async (t) => {
  let isUp = false;
  const { client, sent, calls } = await scripted(t, () => (isUp ? undefined : [503, {}]));
  const storage = slowStorage();
  const tabs = [];
  while (tabs.length < 2) {
    tabs.push(client({ storage }));
    await tabs.at(-1).flush();
  }
  for (const [place, name] of ["a", "b", "c"].entries()) {
    tabs[place % 2].track(name);
    await tabs[place % 2].flush();
  }
  [isUp, calls.length] = [true, 0];
  for (let starts = 0; starts < 2; starts++) await client({ storage }).close();
  assert.deepEqual(
    sent("events").map((event) => event.name),
    ["a", "b", "c"],
  );
  assert.equal(new Set(sent("events").map((event) => event.unit_id)).size, 1);
});

test("a broken storage or callback breaks nothing", async (t) => {
  const { client } = await scripted(t);
  const fail = () => assert.fail("broken");
  t.mock.method(console, "warn", () => {});
  for (const getItem of [fail, () => "{", () => "[null, 1, [1, 2]]"]) {
    const sortition = client({ storage: { getItem, setItem: fail }, onError: fail });
    assert.equal(await sortition.variant("x", "a"), "b");
    assert.equal(await sortition.flush(), true);
  }
});

test("nothing is asked as the user before the link, and the next user is someone else", async (t) => {
  let linking = 503;
  const { client, calls, url } = await scripted(t, ({ path }) =>
    path.endsWith("identify") ? [linking, {}] : undefined,
  );
  const sortition = client({ publicKey: "k", gateway: { url: `${url}/gateway` } });
  const visitor = await sortition.anonymousId();
  const asker = async (experiment) => {
    await sortition.variant(experiment, "a");
    return [calls.at(-1).path.startsWith("/gateway"), calls.at(-1).body.context.targetingKey];
  };
  assert.equal(await sortition.identify("u1"), false);
  assert.deepEqual(await asker("x"), [false, visitor]);
  linking = 200;
  assert.equal(await sortition.identify("u1"), true);
  assert.deepEqual(await asker("x"), [true, "u1"]);
  assert.equal(await sortition.enroll(), true);

  const switching = sortition.identify("u2");
  sortition.track("at once");
  await switching;
  assert.notEqual(calls.at(-1).body.anonymous_id, visitor);
  assert.equal(sortition.last("x").variant, undefined);
  await sortition.logOut();
  assert.notEqual(calls.at(-1).body.events[0].unit_id, "u1");
  assert.match((await asker("x"))[1], /^anon_/);
});

test("a storage that fails to read once keeps its visitor", async (t) => {
  const { client } = await scripted(t);
  const storage = slowStorage();
  const first = client({ storage });
  await first.flush();
  let failures = 2;
  const getItem = (key) =>
    key.endsWith("identity") && failures-- > 0 ? assert.fail("busy") : storage.getItem(key);
  await client({ storage: { ...storage, getItem } }).flush();
  assert.equal(await client({ storage }).anonymousId(), await first.anonymousId());
});

test("a server must say whom it means", async (t) => {
  const { client, calls } = await scripted(t);
  assert.equal(await client({ token: "t" }).variant("x", "a"), "a");
  assert.deepEqual(calls, []);
});

test("a wrong address is reported, and is not taken for an unknown experiment", async (t) => {
  const { client } = await scripted(t, ({ path }) => [
    404,
    path.endsWith("/unknown") ? { errorCode: "FLAG_NOT_FOUND" } : "no such route",
  ]);
  const problems = [];
  const sortition = client({ onError: (problem) => problems.push(problem) });
  assert.equal(await sortition.variant("unknown", "own"), "own");
  assert.deepEqual(problems, ['there is no experiment or flag "unknown", so its fallback is used']);
  assert.equal(await sortition.variant("x", "own"), "own");
  assert.match(String(problems), /could not get variants.*404/);
});

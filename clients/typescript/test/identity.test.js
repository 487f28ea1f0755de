import assert from "node:assert/strict";
import { test } from "node:test";
import { OpenFeature } from "@openfeature/web-sdk";
import { userToken } from "../dist/tokens.js";
import { SortitionProvider } from "../dist/web.js";
import { eventually, gate, scripted, slowStorage } from "./scripted.js";

const SECRET = "a-secret-that-is-long-enough-for-hs256";

function senders(calls) {
  return calls.flatMap(({ body, headers }) => {
    const payload = headers.authorization?.split(".")[1];
    const sender = payload && JSON.parse(Buffer.from(payload, "base64url")).sub;
    return (body.events ?? []).map((event) => [event.name, event.unit_id, sender]);
  });
}

test("an event is never sent under another user's token, and waits for its own", async (t) => {
  const { client, calls, dropped } = await scripted(t);
  let signedIn = "zoë";
  const sortition = client({ publicKey: "k", userToken: () => userToken(signedIn, SECRET) });
  assert.equal(await sortition.identify("zoë"), true);
  sortition.track("hers");
  signedIn = "bob";
  assert.equal(await sortition.flush(), false);
  await sortition.identify("bob");
  sortition.track("his");
  await sortition.flush();
  signedIn = "zoë";
  await sortition.identify("zoë");
  assert.equal(await sortition.flush(), true);
  assert.deepEqual(senders(calls), [
    ["his", "bob", "bob"],
    ["hers", "zoë", "zoë"],
  ]);
  assert.deepEqual(dropped, []);
});

test("the user's id may be in another claim, and a token that fails is reported", async (t) => {
  const { client } = await scripted(t);
  const problems = [];
  const options = { publicKey: "k", onError: (problem) => problems.push(problem) };
  const token = `e30.${Buffer.from('{"sub": "auth0|7", "uid": 42}').toString("base64url")}.x`;
  assert.equal(
    await client({ ...options, userToken: () => token, userTokenClaim: "uid" }).identify(42),
    true,
  );
  for (const userToken of [() => token, () => null, () => Promise.reject(new Error("expired"))]) {
    assert.equal(await client({ ...options, userToken }).identify(42), false);
  }
  assert.match(problems.join("\n"), /"sub" is not the user.*\n.*JWT\n.*expired$/);
});

test("a logout sends the user's events with a request in flight and the session gone", async (t) => {
  const slow = gate();
  const { client, calls } = await scripted(t, ({ body }) =>
    body.events?.length === 1 ? slow.wait() : undefined,
  );
  let token = await userToken("ann", SECRET);
  const sortition = client({ publicKey: "k", userToken: async () => token });
  await sortition.identify("ann");
  sortition.track("first");
  void sortition.flush();
  await slow.reached;
  sortition.track("last");
  token = undefined;
  const leaving = sortition.logOut();
  await eventually(() => senders(calls).some(([name]) => name === "last"));
  slow.open();
  await leaving;
  assert.deepEqual(senders(calls).at(-1), ["last", "ann", "ann"]);
});

test("clients that start together on one storage are one visitor, also after a logout", async (t) => {
  const { client, sent } = await scripted(t);
  const held = new Map();
  const clients = [1, 2, 3].map(() => client({ publicKey: "k", storage: slowStorage(held) }));
  for (const each of clients) each.track("started");
  const ids = async () => [
    ...new Set(await Promise.all(clients.map((each) => each.anonymousId()))),
  ];
  const [first, ...others] = await ids();
  assert.deepEqual(others, []);
  await clients[1].logOut();
  assert.equal((await ids()).length, 1);
  assert.notEqual((await ids())[0], first);
  for (const each of clients) await each.close();
  assert.deepEqual([...new Set(sent("events").map((event) => event.unit_id))], [first]);
});

test("an id that cannot be stored is served, and its exposure goes to onDrop once", async (t) => {
  const { client, sent, dropped } = await scripted(t);
  const full = { getItem: () => null, setItem: () => assert.fail("full") };
  const sortition = client({ publicKey: "k", storage: full });
  for (let reads = 0; reads < 3; reads++) assert.equal(await sortition.variant("x", "a"), "b");
  await sortition.close();
  assert.deepEqual([sent("exposures"), dropped.map(({ item }) => item.experiment)], [[], ["x"]]);

  const inMemory = client({ publicKey: "k", storage: null });
  await inMemory.variant("x", "a");
  await inMemory.close();
  assert.equal(sent("exposures").length, 1);
});

test("a storage that fills up keeps its visitor, and what it cannot take is reported", async (t) => {
  const { client, dropped } = await scripted(t, ({ body }) => body.events && [503, {}]);
  const storage = slowStorage();
  await client({ publicKey: "k", storage }).close();
  const sortition = client({
    publicKey: "k",
    storage: { ...storage, setItem: () => assert.fail("full") },
  });
  await sortition.variant("x", "a");
  assert.deepEqual(dropped, []);
  await sortition.close();
  assert.match(dropped[0].why, /closed/);
});

test("overlapping requests get a warning from identify, and the right users from forUnit", async (t) => {
  const { client, sent, calls } = await scripted(t);
  const problems = [];
  const sortition = client({ token: "t", onError: (problem) => problems.push(problem) });
  const request = async (user) => {
    const unit = sortition.forUnit(user);
    await unit.link(`visitor-${user}`);
    unit.track(user);
  };
  await Promise.all([request("ann"), request("bob")]);
  assert.deepEqual(problems, []);
  assert.ok(calls.every(({ body }) => body.anonymous_id === `visitor-${body.unit_id}`));
  await Promise.all([sortition.identify("ann"), sortition.identify("bob")]);
  assert.deepEqual(
    problems.map((problem) => /forUnit/.test(problem)),
    [true],
  );
  sortition.forUnit(undefined).track("");
  await sortition.close();
  assert.deepEqual(
    sent("events").map((event) => event.name === event.unit_id),
    [true, true, true],
  );
});

test("OpenFeature's web provider keeps a visitor, and makes a new one at a logout", async (t) => {
  const { client } = await scripted(t);
  const sortition = client({ publicKey: "k" });
  const visitor = await sortition.anonymousId();
  await OpenFeature.setProviderAndWait(new SortitionProvider(sortition));
  t.after(() => OpenFeature.close());
  await OpenFeature.setContext({ page: "cart" });
  await OpenFeature.setContext({ targetingKey: "ann" });
  assert.equal(await sortition.anonymousId(), visitor);
  await OpenFeature.setContext({});
  assert.notEqual(await sortition.anonymousId(), visitor);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { SortitionProvider } from "../dist/web.js";
import { eventually, gate, scripted, slowStorage } from "./scripted.js";

const split = (variant, more) => ({ key: "x", reason: "SPLIT", variant, value: variant, ...more });

test("a late reply to a prefetch replaces nothing newer, and brings back nothing paused", async (t) => {
  const slow = gate();
  const { client } = await scripted(t, async ({ body }) => {
    if (body.context.page === "second") return [200, { flags: [split("new")] }];
    await slow.wait();
    return [200, { flags: [split("old"), split("old", { key: "paused" })] }];
  });
  const sortition = client({ publicKey: "k" });
  const first = sortition.prefetch({ context: { page: "first" } });
  await slow.reached;
  await sortition.prefetch({ context: { page: "second" } });
  slow.open();
  await first;
  assert.deepEqual(
    [sortition.last("x").variant, sortition.last("paused").variant],
    ["new", undefined],
  );
});

test("a reply that comes after a logout is not served to the next person", async (t) => {
  const slow = gate();
  let first;
  const { client, sent } = await scripted(t, async ({ body }) => {
    if (!body.context) return undefined;
    if (body.context.targetingKey !== first) return [200, split("next")];
    await slow.wait();
    return [200, split("first")];
  });
  const sortition = client({ publicKey: "k" });
  first = await sortition.anonymousId();
  const reading = sortition.variant("x", "own");
  await slow.reached;
  await sortition.logOut();
  slow.open();
  assert.equal(await reading, "next");
  assert.equal(sortition.last("x", { unitId: first }).reason, "ERROR");
  await sortition.close();
  assert.deepEqual(
    sent("exposures").map((each) => each.variant),
    ["next"],
  );
});

test("an answer is reused only for a context that the service reads alike", async (t) => {
  const { client, calls } = await scripted(t);
  const sortition = client({ token: "t" });
  const asks = async (context) => {
    const before = calls.length;
    await sortition.forUnit("u1", context).peek("x");
    return calls.length > before;
  };
  const context = { org: { plan: 1 }, tags: ["a"] };
  assert.equal(await asks(context), true);
  assert.equal(await asks({ tags: ["a"], org: { plan: 1 }, absent: undefined }), false);
  context.org.plan = true;
  assert.equal(await asks(context), true);
  assert.equal(await asks({ org: { plan: 1 } }), true);
  assert.equal(await asks({ since: {} }), true);
  assert.equal(await asks({ since: new Date(0) }), true);
  assert.equal(await asks({ since: new Date(0) }), false);
});

test("a live client reads with no request, timer or JSON until the version changes", async (t) => {
  let [version, variant] = ["1", "b"];
  const { client, calls } = await scripted(t, ({ path }) =>
    path.endsWith("events") ? undefined : [200, { version, ...split(variant) }],
  );
  const sortition = client({ token: "t", live: true });
  t.after(() => sortition.close());
  const read = () => sortition.forUnit("u1", { os: "ios" }).variant("x", "own");
  await eventually(() => calls.length >= 3);
  await read();
  await read();

  const spies = [
    [globalThis, "setTimeout"],
    [globalThis, "fetch"],
    [JSON, "stringify"],
    [JSON, "parse"],
  ].map(([owner, name]) => t.mock.method(owner, name));
  variant = "c";
  assert.equal(await read(), "b");
  assert.deepEqual(
    spies.map((spy) => spy.mock.callCount()),
    [0, 0, 0, 0],
  );
  t.mock.restoreAll();
  version = "2";
  await eventually(async () => (await read()) === "c");
});

test("a reset connection is tried again at once, and only once", async (t) => {
  let resets = 1;
  const { client, calls } = await scripted(t, ({ socket }) => {
    if (resets-- > 0) socket.resetAndDestroy();
  });
  const sortition = client({ token: "t" });
  for (const user of ["u1", "u2", "u3"]) {
    assert.equal((await sortition.forUnit(user).peek("x")).variant, "b");
  }
  [resets, calls.length] = [5, 0];
  assert.equal((await sortition.forUnit("u4").peek("x")).reason, "ERROR");
  assert.equal(calls.length, 2);
});

test("nothing that a read returns can change the cache", async (t) => {
  const { client } = await scripted(t, () => [200, split("b", { value: { tools: ["search"] } })]);
  const unit = client({ token: "t", isCrawler: true }).forUnit("u1");
  (await unit.value("x", {})).tools.pop();
  (await unit.peek("x")).value.tools.pop();
  Object.assign(unit.last("x"), { variant: "z" }).value.tools.pop();
  assert.deepEqual(unit.last("x"), { reason: "SPLIT", variant: "b", value: { tools: ["search"] } });
});

test("a context that cannot be read is logged once by its key, and nothing throws", async (t) => {
  const { client } = await scripted(t);
  const problems = [];
  const sortition = client({ token: "t", onError: (problem) => problems.push(problem) });
  for (const user of ["u1", "u2"]) {
    assert.equal(await sortition.forUnit(user, { balance: 1n }).variant("x", "own"), "own");
  }
  assert.equal(problems.length, 1);
  assert.match(problems[0], /"balance"/);

  const odd = [null, undefined, Object.create(null), Symbol(), 1n, { unitId: Object.create(null) }];
  const methods = [
    "variant",
    "value",
    "peek",
    "prefetch",
    "last",
    "expose",
    "track",
    "link",
    "identify",
  ];
  for (const method of methods) {
    for (const each of odd) await sortition[method](each, each, each);
  }
  await sortition.close();
});

test("the stored answers stay small enough for a phone to read", async (t) => {
  const { client } = await scripted(t, () => [200, split("b", { value: "x".repeat(600_000) })]);
  const held = new Map();
  const sortition = client({ publicKey: "k", storage: slowStorage(held) });
  for (const name of ["a", "b", "c", "d"]) await sortition.peek(name);
  await sortition.close();
  assert.ok([...held.values()].every((text) => text.length < 2_000_000));
  const next = client({ publicKey: "k", storage: slowStorage(held) });
  await next.anonymousId();
  assert.equal(next.last("d").variant, "b");
});

test("a partial reply updates flags, keeps variants, and is not taken for complete", async (t) => {
  let isDown = false;
  const { client, calls, sent } = await scripted(t, ({ path, body }) => {
    if (!body.context) return undefined;
    if (!path.endsWith("/flags?partial=true")) return [503, {}];
    const flag = { key: "f", reason: "STATIC", variant: "v", value: !isDown };
    const errors = ["x", "unseen"].map((key) => ({ key, errorCode: "GENERAL" }));
    return [200, { flags: [flag, ...(isDown ? errors : [split("a")])] }];
  });
  const sortition = client({ publicKey: "k" });
  assert.equal(await sortition.prefetch(), true);
  isDown = true;
  assert.equal(await sortition.prefetch(), false);
  assert.equal(await sortition.value("f", true), false);
  assert.equal(await sortition.variant("x", "own"), "a");
  assert.equal(calls.at(-1).path, "/ofrep/v1/evaluate/flags/x");

  const provider = new SortitionProvider(sortition, 3_600_000);
  await provider.initialize();
  const codeOf = (name) => provider.resolveStringEvaluation(name, "own", {}).errorCode;
  assert.deepEqual(["x", "unseen", "typo"].map(codeOf), [undefined, "GENERAL", "FLAG_NOT_FOUND"]);
  isDown = false;
  await eventually(() => sortition.last("f").value);
  await provider.onClose();
  assert.equal(sent("exposures").length, 1);
});

test("a 503 for an experiment holds back that experiment, but no flag", async (t) => {
  const flag = { key: "f", reason: "STATIC", variant: "default", value: true };
  const { client, calls } = await scripted(t, ({ path }) =>
    path.endsWith("/f") ? [200, flag] : [503, {}, { "Retry-After": "60" }],
  );
  const sortition = client({ token: "t" });
  for (const unitId of ["u1", "u2", "u3"]) {
    assert.equal(await sortition.value("f", false, { unitId }), true);
    assert.equal(await sortition.variant("x", "own", { unitId }), "own");
  }
  assert.equal(calls.filter(({ path }) => path.endsWith("/x")).length, 1);
});

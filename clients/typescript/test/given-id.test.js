import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { anonymousIdFor } from "../dist/index.js";
import { scripted, slowStorage } from "./scripted.js";

const [FIRST, SECOND] = ["a", "b"].map((letter) => `anon_${letter.repeat(22)}`);

/** `launch` runs a client on one storage, and returns the anonymous id with which it ends. */
async function device(t, script) {
  const { client, url, calls } = await scripted(t, script);
  const logged = [];
  const gateway = { url, headers: () => ({}) };
  const options = {
    publicKey: "k",
    gateway,
    storage: slowStorage(),
    onError: (p) => logged.push(p),
  };
  const launch = async (anonymousId, use = () => {}) => {
    const sortition = client({ ...options, anonymousId });
    await use(sortition);
    await sortition.close();
    return sortition.anonymousId();
  };
  return { launch, logged, calls, client };
}

test("a given id becomes the unit id that the service makes of it", () => {
  const vectors = JSON.parse(readFileSync(new URL("../../anonymous-ids.json", import.meta.url)));
  assert.deepEqual(
    vectors.map(({ given }) => anonymousIdFor(given)),
    vectors.map(({ unit_id }) => unit_id),
  );
  assert.equal(anonymousIdFor("a\ud83d"), anonymousIdFor("a?"));
});

test("a given id replaces the stored one, unless it is blank", async (t) => {
  const { launch, logged, client } = await device(t);
  await launch();
  for (const id of [FIRST, SECOND, FIRST]) assert.equal(await launch(id), id);
  assert.deepEqual([await launch(null), logged], [FIRST, []]);
  assert.equal(await launch(" "), FIRST);
  assert.match(logged.join(), /is blank/);
  assert.equal(client({ storage: null, anonymousId: "b".repeat(22) }).person().unitId, SECOND);
});

test("an id from before a logout is never used again", async (t) => {
  const { launch, logged } = await device(t);
  await launch(FIRST);
  const random = await launch(SECOND, (sortition) => sortition.logOut(SECOND));
  assert.notEqual(random, SECOND);
  for (const id of [FIRST, SECOND]) assert.equal(await launch(id), random);
  assert.equal(logged.filter((each) => /before a logout/.test(each)).length, 3);
});

test("a logout takes the next id, and a second user's login retires it", async (t) => {
  const { launch } = await device(t);
  assert.equal(await launch(FIRST, (sortition) => sortition.logOut("b".repeat(22))), SECOND);
  const random = await launch(SECOND, async (sortition) => {
    for (const user of ["ann", "bob"]) await sortition.identify(user);
  });
  assert.notEqual(random, SECOND);
  assert.equal(await launch(SECOND), random);
});

test("a user keeps their answers while a new id is linked to them", async (t) => {
  let isDown = false;
  const { launch, calls } = await device(t, ({ path }) =>
    isDown && path.endsWith("/identify") ? [503, {}] : undefined,
  );
  const links = () => calls.flatMap(({ body }) => body.anonymous_id ?? []);
  await launch(FIRST, (sortition) => sortition.identify("ann"));
  isDown = true;
  await launch(SECOND, (sortition) => sortition.peek("x"));
  assert.equal(calls.findLast(({ body }) => body.context).body.context.targetingKey, "ann");
  isDown = false;
  const before = links().length;
  for (let times = 0; times < 2; times++) await launch(SECOND);
  assert.deepEqual(links().slice(before), [SECOND]);
});

// Compares a live client's cached reads with GrowthBook's Node SDK evaluating one experiment locally.
//
//   node tests/benchmarks/live_read.mjs SERVICE_URL CLIENT_SECRET EXPERIMENT
//
// It prints each side's reads per second as JSON, with one figure for each of the pairs.
// `make typescript` installs GrowthBook, and builds the client.

import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { Sortition } from "../../clients/typescript/dist/index.js";

const require = createRequire(new URL("../typescript/package.json", import.meta.url));
const { GrowthBookClient } = require("@growthbook/growthbook");

const PAIRS = 7;
const RUN_MS = 1000;
const USERS = Array.from({ length: 1000 }, (_, number) => `user-${number}`);
const NO_VARIANT = "no variant";

const [url, token, experiment] = process.argv.slice(2);
if (!experiment) throw new Error("give the service's URL, a client secret and an experiment");

const sortition = new Sortition(url, { token, live: true, attributes: [], timeoutMs: 30_000 });
const growthBook = new GrowthBookClient({ trackingCallback() {} }).initSync({ payload: {} });
const inline = { key: experiment, variations: ["control", "treatment"], weights: [0.5, 0.5] };

// As in a server, each read starts from a user's id and a new context. Only ours is awaited.
async function readOurs() {
  for (const id of USERS) {
    const variant = await sortition.forUnit(id, { country: "US" }).variant(experiment, NO_VARIANT);
    if (variant === NO_VARIANT) throw new Error(`Sortition gave ${id} no variant`);
  }
}

function readTheirs() {
  for (const id of USERS) {
    const result = growthBook.runInlineExperiment(inline, { attributes: { id, country: "US" } });
    if (!result.inExperiment) throw new Error(`GrowthBook gave ${id} no variant`);
  }
}

async function readsPerSecond(readAll) {
  const start = performance.now();
  let reads = 0;
  while (performance.now() - start < RUN_MS) {
    await readAll();
    reads += USERS.length;
    // The event loop gets a turn, so that the client's poll runs, and its cost is counted.
    await new Promise(setImmediate);
  }
  return Math.round((1000 * reads) / (performance.now() - start));
}

// A live client's first two polls expire its answers, so the cache is filled after them.
await sleep(2500);
await readOurs();
await sortition.flush();
for (const readAll of [readOurs, readTheirs]) await readsPerSecond(readAll);

const rates = { sortition: [], growthbook: [] };
const sides = Object.entries({ sortition: readOurs, growthbook: readTheirs });
for (let pair = 0; pair < PAIRS; pair++) {
  for (const [name, readAll] of sides) rates[name].push(await readsPerSecond(readAll));
  sides.reverse();
}
await sortition.close();
console.log(JSON.stringify(rates));

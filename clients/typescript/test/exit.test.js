import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describe, test } from "node:test";
import { scripted } from "./scripted.js";

const STAY = "setTimeout(() => {}, 60_000);";
const ENDINGS = {
  "runs out of work": ["", [0, null]],
  "gets SIGTERM": [`${STAY} process.kill(process.pid, "SIGTERM");`, [null, "SIGTERM"]],
  "gets SIGINT": [`${STAY} process.kill(process.pid, "SIGINT");`, [null, "SIGINT"]],
  "gets SIGINT twice": [
    `${STAY} process.kill(process.pid, "SIGINT");
     setImmediate(() => setImmediate(() => process.kill(process.pid, "SIGINT")));`,
    [null, "SIGINT"],
  ],
  "handles SIGTERM itself": [
    `const stay = ${STAY}
     process.once("SIGTERM", () => { process.exitCode = 7; clearTimeout(stay); });
     process.kill(process.pid, "SIGTERM");`,
    [7, null],
  ],
};

/** Returns how a program that tracks one event ended, and what it reported as dropped. */
async function run(url, ending) {
  const program = `
    import { Sortition } from "${new URL("../dist/index.js", import.meta.url)}";
    const sortition = new Sortition("${url}", {
      token: "t", live: true, flushIntervalMs: 60_000, timeoutMs: 20_000,
      onDrop: ({ item }) => console.log(item.name), onError() {},
    });
    sortition.forUnit("u1").track("purchase");
    ${ending}`;
  const options = { stdio: ["ignore", "pipe", "inherit"], timeout: 50_000, killSignal: "SIGKILL" };
  const child = spawn(process.execPath, ["--input-type=module", "-e", program], options);
  return Promise.all([once(child, "exit"), text(child.stdout)]);
}

describe("a process with a queued event", { concurrency: 2 }, () => {
  for (const [how, [ending, status]] of Object.entries(ENDINGS)) {
    test(`delivers it when it ${how}`, async (t) => {
      const { url, sent } = await scripted(t);
      assert.deepEqual(await run(url, ending), [status, ""]);
      assert.deepEqual([...new Set(sent("events").map((event) => event.name))], ["purchase"]);
    });

    test(`reports it when it ${how} and the service is down`, async (t) => {
      const { url } = await scripted(t, () => [503, {}]);
      assert.deepEqual(await run(url, ending), [status, "purchase\n"]);
    });
  }

  test("reports it when it calls process.exit", async (t) => {
    const { url } = await scripted(t);
    assert.deepEqual(await run(url, "process.exit(3);"), [[3, null], "purchase\n"]);
  });
});

// A scripted server and a storage. The project's tests/typescript tests against the real service.
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { Sortition } from "../dist/index.js";

export async function scripted(t, script = () => undefined) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const body = await json(request).catch(() => ({}));
    const call = { path: request.url, body, headers: request.headers, socket: request.socket };
    calls.push(call);
    const usual = { reason: "SPLIT", variant: "b", value: "b", rejected: [], flags: [] };
    const [status, reply, headers] = (await script(call)) ?? [200, usual];
    response
      .writeHead(status, headers)
      .end(typeof reply === "string" ? reply : JSON.stringify(reply));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const sent = (kind) => calls.flatMap((call) => call.body[kind] ?? []);
  const dropped = [];
  const quiet = {
    onError() {},
    onDrop: (each) => dropped.push(each),
    flushIntervalMs: 60_000,
    timeoutMs: 20_000,
  };
  return { url, calls, sent, dropped, client: (more) => new Sortition(url, { ...quiet, ...more }) };
}

export function slowStorage(held = new Map()) {
  const soon = (value) => new Promise((resolve) => setImmediate(resolve, value));
  return {
    getItem: (key) => soon(held.get(key)),
    setItem: (key, text) => soon(held.set(key, text)),
  };
}

/** A reply that waits for `open`, and `reached`, which says that its request has come. */
export function gate() {
  const made = {};
  const opened = new Promise((resolve) => {
    made.open = resolve;
  });
  made.reached = new Promise((resolve) => {
    made.wait = () => {
      resolve();
      return opened;
    };
  });
  return made;
}

export async function eventually(check) {
  for (const end = Date.now() + 30_000; !(await check()); await sleep(20)) {
    if (Date.now() > end) throw new Error(`this never came true: ${check}`);
  }
}

// Drives the TypeScript client for tests/support/scenarios.py. It runs in a project that has
// installed the client.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Sortition } from "sortition-client";

let client, isServer, userId, token, report;

function storageIn(folder) {
  const file = (key) => join(folder, encodeURIComponent(key));
  return {
    getItem: async (key) => (existsSync(file(key)) ? readFileSync(file(key), "utf8") : null),
    setItem: async (key, text) => writeFileSync(file(key), text),
  };
}

function read(method, { experiment, default: fallback, context }) {
  return isServer
    ? client.forUnit(userId, context)[method](experiment, fallback)
    : client[method](experiment, fallback, { context });
}

const caller = () => (isServer ? client.forUnit(userId) : client);

const calls = {
  start({ url, storage, ...options }) {
    const own = { logs: [], dropped: 0 };
    [isServer, report] = [!storage, own];
    client = new Sortition(url, {
      ...options,
      ...(storage && { storage: storageIn(storage), userToken: async () => token }),
      onError: (problem) => own.logs.push(problem),
      onDrop: () => own.dropped++,
    });
  },
  identify(user) {
    [userId, token] = [user.userId, user.userToken];
    return isServer || client.identify(userId);
  },
  variant: (fields) => read("variant", fields),
  async value(fields) {
    const value = await read("value", fields);
    const asServed = structuredClone(value);
    if (value.tools) {
      value.system += " And rude.";
      value.tools.length = 0;
    }
    return asServed;
  },
  refresh: () => caller().prefetch(),
  track: ({ name, ...fields }) => caller().track(name, fields),
  flush: () => client.flush(),
  close: () => client.close(),
  logOut: () => client.logOut(),
  anonymousId: () => client.anonymousId(),
  report: () => report,
};

for await (const line of createInterface({ input: process.stdin })) {
  const { call, ...fields } = JSON.parse(line);
  console.log(JSON.stringify({ result: await calls[call](fields) }));
}

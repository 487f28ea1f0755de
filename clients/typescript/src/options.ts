import type { Context } from "./contexts.js";
import { Log } from "./log.js";
import { isCrawler } from "./page.js";
import type { Dropped } from "./queue.js";
import type { Gateway } from "./service.js";
import { type Storage, usualStorage } from "./storage.js";
import { harmless } from "./support.js";

export interface Options {
  /** In a page or an app. */
  publicKey?: string;
  /** A client's secret, on a server. */
  token?: string;
  /** Returns the JWT of the user who is logged in. It is called for each of their requests. */
  userToken?: () => string | Promise<string>;
  /** The token's claim that holds the user's id. By default, `sub`. */
  userTokenClaim?: string;
  gateway?: Gateway;
  /** The id that Segment or RudderStack has for this visitor, so that both name one unit. */
  anonymousId?: string | null;
  /** On a server, this keeps each answer until the service says that something has changed. */
  live?: boolean;
  /** For targeting. Each read may add to it. */
  context?: Context;
  /** The context's keys that an exposure stores. By default it stores all, even an e-mail address. */
  attributes?: string[];
  /** By default `localStorage` in a browser. Null keeps everything in memory. */
  storage?: Storage | null;
  /** This keeps the anonymous id in a cookie too, for the domain and all its subdomains. */
  cookieDomain?: string;
  /** A crawler is served, and nothing is recorded. By default, a page goes by its user agent. */
  isCrawler?: boolean;
  timeoutMs?: number;
  maxAgeMs?: number;
  maxAnswers?: number;
  maxQueue?: number;
  maxQueueBytes?: number;
  flushIntervalMs?: number;
  onDrop?: (dropped: Dropped) => void;
  onError?: (problem: string) => void;
}

/** With no `unitId`, it is for whoever uses this device. */
export interface Read {
  unitId?: string | number;
  context?: Context;
}

export interface Tracked {
  unitId?: string | number;
  unitType?: string;
  /** A number, or numeric text such as "19.99". */
  value?: number | string;
  /** With one of your own, such as an order's, the event counts only once. */
  id?: string | number | null;
  properties?: Record<string, unknown>;
}

const LIVE_MAX_AGE_MS = 300_000;

export type Settings = ReturnType<typeof settingsOf>;

/** Fills in the defaults. */
export function settingsOf(options: Options) {
  const storage = options.storage === undefined ? usualStorage() : (options.storage ?? undefined);
  const most = storage ? 1000 : 10_000;
  const maxQueue = options.maxQueue ?? most;
  // Android's AsyncStorage cannot read an entry of more than about 2 MB.
  const usualBytes = (storage ? 1500 : 2000) * Math.max(maxQueue, most);
  const log = new Log(
    harmless<string>(options.onError ?? ((problem) => console.warn(`Sortition: ${problem}`))),
  );
  const logDrop = ({ why }: Dropped) => log.error(`an exposure or event was dropped: ${why}`);
  const isDevice = Boolean(options.publicKey || options.userToken || options.gateway);
  const isServer = Boolean(options.token) || (!isDevice && typeof window === "undefined");
  const live = Boolean(options.live) && isServer;
  if (options.live && !live) log.once("live is for servers, so it is ignored on a device");
  return {
    storage,
    log,
    isServer,
    live,
    isCrawler: options.isCrawler ?? isCrawler(),
    timeoutMs: options.timeoutMs ?? 2000,
    maxAgeMs: live
      ? Math.min(options.maxAgeMs ?? LIVE_MAX_AGE_MS, LIVE_MAX_AGE_MS)
      : (options.maxAgeMs ?? 30_000),
    maxAnswers: options.maxAnswers ?? most,
    maxQueue,
    maxQueueBytes: options.maxQueueBytes ?? usualBytes,
    flushIntervalMs: options.flushIntervalMs ?? 1000,
    onDrop: harmless<Dropped>(options.onDrop ?? logDrop),
  };
}

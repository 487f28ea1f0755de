import { type Answer, Answers, type Context } from "./answers.js";
import { Identity } from "./identity.js";
import { type Dropped, Outbox } from "./outbox.js";
import { causeOf, type Gateway, post } from "./service.js";
import { Shelf, type Storage, usualStorage } from "./storage.js";
import { Recent, randomId, within } from "./support.js";

export interface Options {
  /** In a page or an app. */
  publicKey?: string;
  /** A client's secret, on a server. */
  token?: string;
  gateway?: Gateway;
  /** For targeting. Each read may add to it. */
  context?: Context;
  /** Which of the context's flat values are stored with an exposure. By default, all. */
  attributes?: string[];
  /** By default `localStorage` in a browser. Null keeps everything in memory. */
  storage?: Storage | null;
  timeoutMs?: number;
  maxAgeMs?: number;
  maxAnswers?: number;
  maxQueue?: number;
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
  value?: number;
  /** With one of your own, such as an order's, the event counts only once. */
  id?: string | number;
  properties?: Record<string, unknown>;
}

/** No method throws or rejects, and none waits for longer than the time-out. */
export class Sortition {
  private readonly shelf: Shelf;
  private readonly identity: Identity;
  private readonly answers: Answers;
  private readonly outbox: Outbox;
  private readonly exposed: Recent<true>;
  private readonly loading: Promise<unknown>;
  private readonly timeoutMs: number;
  private readonly onDrop: (dropped: Dropped) => void;
  private readonly onError: (problem: string) => void;
  private isLoaded = false;

  constructor(
    url: string,
    private readonly options: Options = {},
  ) {
    const { publicKey, token, gateway, timeoutMs = 2000, maxAgeMs = 30_000 } = options;
    const storage = options.storage === undefined ? usualStorage() : (options.storage ?? undefined);
    const most = storage ? 1000 : 10_000;
    const { maxAnswers = most, maxQueue = most, flushIntervalMs = 1000 } = options;
    const onError = harmless<string>(
      options.onError ?? ((problem) => console.warn(`Sortition: ${problem}`)),
    );
    const onDrop = harmless<Dropped>(
      options.onDrop ?? (({ why }) => onError(`an exposure or event was dropped: ${why}`)),
    );
    const secret = publicKey ?? token;
    const headers = (): Record<string, string> => (secret ? { "X-API-Key": secret } : {});
    const ways = { service: { url, headers }, isPublic: Boolean(publicKey), gateway };

    [this.timeoutMs, this.onDrop, this.onError] = [timeoutMs, onDrop, onError];
    this.shelf = new Shelf(storage, `sortition:${url}:`, timeoutMs, onError);
    this.identity = new Identity(ways, this.shelf, timeoutMs, onError);
    this.answers = new Answers(this.shelf, { timeoutMs, maxAgeMs, maxAnswers }, onError);
    const sending = { maxQueue, flushIntervalMs, onDrop, onError };
    this.outbox = new Outbox(storage && this.shelf, (id) => this.identity.wayFor(id), sending);
    this.exposed = new Recent(maxAnswers);
    const loads = Promise.all([this.identity.load(), this.answers.load(), this.outbox.load()]);
    this.loading = within<unknown>(Math.max(timeoutMs, 5000), loads, () => null).then(() => {
      this.isLoaded = true;
    });
    this.listen("addEventListener");
  }

  /** The variant's name. Call it when they meet the variant: it records the exposure. */
  async variant(experiment: string, fallback: string, read: Read = {}): Promise<string> {
    const answer = await this.peek(experiment, read);
    this.expose(experiment, answer, read);
    return answer.variant ?? fallback;
  }

  /** As `variant`, but its value as a flag, if that has the type of the fallback. */
  async value<T>(experiment: string, fallback: T, read: Read = {}): Promise<T> {
    const answer = await this.peek(experiment, read);
    if (!answer.variant || typeof answer.value !== typeof fallback) return fallback;
    this.expose(experiment, answer, read);
    return answer.value as T;
  }

  /** It records no exposure. */
  async peek(experiment: string, read: Read = {}): Promise<Answer> {
    await this.asking(read, (...to) => this.answers.fetch(to[0], experiment, to[1], to[2]));
    return this.last(experiment, read);
  }

  /** Get all of a unit's answers in one request. It records no exposure. */
  async prefetch(read: Read = {}): Promise<boolean> {
    return (await this.asking(read, (...to) => this.answers.fetchAll(...to))) ?? false;
  }

  /** The last answer, at once. It records no exposure. */
  last(experiment: string, read: Read = {}): Answer {
    const ids =
      read?.unitId == null ? [this.identity.unitId, this.identity.anonymousId] : [read.unitId];
    const found = ids.map((id) => this.answers.last(experiment, String(id))).find(Boolean);
    return found ?? { reason: "ERROR" };
  }

  /** Record, once, that they met this answer. Only a variant from the split counts. */
  expose(experiment: string, { reason, variant }: Answer, read: Read = {}): void {
    const unitId = String(read?.unitId ?? this.identity.unitId);
    const key = `${unitId}\n${experiment}\n${variant}`;
    if (reason !== "SPLIT" || this.exposed.has(key)) return;
    const attributes = flat(this.contextOf(read), this.options.attributes);
    const item = { unit_id: unitId, occurred_at: now(), experiment, variant, attributes };
    if (this.outbox.add("exposures", item)) this.exposed.set(key, true);
  }

  /** Queue an event. It gets its id and time now. */
  track(name: string, tracked: Tracked = {}): void {
    const { unitId, unitType, value, id = randomId(), properties } = tracked ?? {};
    const fields = {
      occurred_at: now(),
      name,
      id: String(id),
      unit_type: unitType,
      value,
      properties,
    };
    try {
      if (value != null && !Number.isFinite(value)) throw new TypeError("value is not finite");
      const copy = JSON.parse(JSON.stringify(fields));
      this.onceLoaded(() => {
        const unit_id = String(unitId ?? (this.needsUnitId ? "" : this.identity.unitId));
        this.outbox.add("events", { ...copy, unit_id });
      });
    } catch (error) {
      this.onDrop({ item: fields, why: `it cannot be written as JSON: ${error}` });
    }
  }

  /** For your backend, if that is what calls `identify`. */
  async anonymousId(): Promise<string> {
    await this.inTime(async () => {});
    return this.identity.anonymousId;
  }

  /** Call it at login. If it gives false, it is tried again, and they keep their variants meanwhile. */
  async identify(userId: string | number): Promise<boolean> {
    if (!this.identity.canSpeakForUsers) {
      this.onError("identify needs a gateway or a token, since a public key cannot act for a user");
      return false;
    }
    this.onceLoaded(() => {
      if (![undefined, String(userId)].includes(this.identity.userId)) this.forget();
      this.identity.logIn(String(userId));
    });
    return (await this.inTime(() => this.identity.link())) ?? false;
  }

  /** Call it before the access token goes, and when a session has ended. It makes a new visitor. */
  async logOut(): Promise<void> {
    this.onceLoaded(() => {
      if (this.identity.userId === undefined) return;
      void this.outbox.flush();
      this.forget();
    });
    await this.flush();
  }

  /** Have the user's purchase history loaded. Call it at each start of the app, after `identify`. */
  async enroll(): Promise<boolean> {
    const { gateway } = this.options;
    const reply =
      gateway && (await post(gateway, "/consumer-graph-worker/enroll", "", this.timeoutMs));
    if (reply?.status !== 200)
      this.onError(`enroll failed: ${reply ? causeOf(reply) : "no gateway is configured"}`);
    return reply?.status === 200;
  }

  /** Send what is queued. If that is not done in time, it stays queued. */
  async flush(): Promise<boolean> {
    const flushing = this.inTime(async () => {
      const [, isEmpty] = await Promise.all([this.identity.link(), this.outbox.flush()]);
      await this.shelf.written();
      return isEmpty;
    });
    return (await flushing) ?? false;
  }

  /** Flush, and stop. What is left stays in the storage, or else goes to `onDrop`. */
  async close(): Promise<void> {
    this.listen("removeEventListener");
    await this.flush();
    this.outbox.close();
  }

  /** A server is nobody, so it must say whom it means. */
  private get needsUnitId(): boolean {
    return Boolean(this.options.token) && this.identity.userId === undefined;
  }

  /** At once if it can be, so that calls take effect in their order. */
  private onceLoaded(act: () => void): void {
    if (this.isLoaded) act();
    else void this.loading.then(act);
  }

  private forget(): void {
    this.identity.logOut();
    this.answers.clear();
  }

  private contextOf(read: Read): Context {
    return { ...this.options.context, ...read?.context };
  }

  private asking<T>(
    read: Read,
    ask: (way: Gateway, unitId: string, context: Context) => Promise<T>,
  ): Promise<T | undefined> {
    return this.inTime(async () => {
      if (read?.unitId == null) {
        if (this.needsUnitId) throw new Error("a client with a token needs a unitId");
        await within(this.timeoutMs / 2, this.identity.link(), () => false);
      }
      const unitId = String(read?.unitId ?? this.identity.unitId);
      const way = this.identity.wayFor(unitId);
      if (!way) throw new Error("a device may ask only for its own user, through the gateway");
      return ask(way, unitId, this.contextOf(read));
    });
  }

  private inTime<T>(work: () => Promise<T>): Promise<T | undefined> {
    const working = this.loading.then(work).catch((error) => void this.onError(String(error)));
    return within(this.timeoutMs, working, () => undefined);
  }

  private readonly onPageEvent = (event: Event): void => {
    if (event.type === "storage") {
      if ((event as StorageEvent).key?.endsWith(":identity")) void this.identity.load();
    } else if (event.type !== "visibilitychange" || document.hidden) {
      this.answers.backOff.hurry();
      this.identity.backOff.hurry();
      void this.flush();
    }
  };

  private listen(how: "addEventListener" | "removeEventListener"): void {
    if (typeof document === "undefined") return;
    document[how]("visibilitychange", this.onPageEvent);
    for (const type of ["pagehide", "online", "storage"]) window[how](type, this.onPageEvent);
  }
}

function now(): string {
  return new Date().toISOString();
}

function harmless<T>(callback: (value: T) => void): (value: T) => void {
  return (value) => {
    try {
      callback(value);
    } catch (error) {
      console.warn("Sortition: a callback failed", error);
    }
  };
}

/** Only what the service takes, or it would refuse the exposure. */
function flat(context: Context, wanted?: string[]): Context {
  const isText = (value: unknown, longest: number) =>
    typeof value === "string" && value.length <= longest && !/[\p{C}\u2028\u2029]/u.test(value);
  const kept = Object.entries(context).filter(
    ([key, value]) =>
      (wanted?.includes(key) ?? key !== "targetingKey") &&
      isText(key, 128) &&
      key.trim() &&
      (isText(value, 255) || typeof value === "boolean" || Number.isFinite(value)),
  );
  return Object.fromEntries(kept.slice(0, 20));
}

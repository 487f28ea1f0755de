import { BackOff, causeOf, type Gateway, post } from "./service.js";
import type { Shelf } from "./storage.js";
import { later, randomId } from "./support.js";

type Kind = "exposures" | "events";
export type Item = { unit_id: string; occurred_at: string } & Record<string, unknown>;

/** An exposure or event that will never count, and why. */
export interface Dropped {
  item: Record<string, unknown>;
  why: string;
}

interface Entry {
  kind: Kind;
  item: Item;
}

const BATCH_SIZE = 200;
const SEND_MS = 10_000;
const WAITS_FOR_ITS_USER_MS = 30 * 86_400_000;

/** A bounded queue of exposures and events, which stay in it until the service has taken them. */
export class Outbox {
  private readonly entries = new Map<string, Entry>();
  // What the storage has not been told yet.
  private readonly added = new Set<string>();
  private readonly removed = new Set<string>();
  private readonly backOffs = new Map<Gateway, BackOff>();
  private batchSize = BATCH_SIZE;
  private sending?: Promise<void>;
  private timer?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    private readonly shelf: Shelf | undefined,
    private readonly wayFor: (unitId: string) => Gateway | undefined,
    private readonly options: {
      maxQueue: number;
      flushIntervalMs: number;
      onDrop: (dropped: Dropped) => void;
      onError: (problem: string) => void;
    },
  ) {}

  async load(): Promise<void> {
    for (const [key, entry] of entriesIn(await this.shelf?.read("queue")))
      this.entries.set(key, entry);
    this.sendLater();
  }

  add(kind: Kind, item: Item): boolean {
    if (this.isClosed || this.entries.size >= this.options.maxQueue) {
      this.options.onDrop({
        item,
        why: this.isClosed ? "the client is closed" : "the queue is full",
      });
      return false;
    }
    const key = randomId();
    this.entries.set(key, { kind, item });
    this.store(this.added, key);
    if (this.entries.size === BATCH_SIZE) void this.send();
    this.sendLater();
    return true;
  }

  /** Whether the queue is empty afterwards. It still heeds `Retry-After`. */
  async flush(): Promise<boolean> {
    if (this.sending) await this.sending;
    for (const backOff of this.backOffs.values()) backOff.hurry();
    await this.send();
    return this.entries.size === 0;
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const { item } of this.shelf ? [] : this.entries.values()) {
      this.options.onDrop({ item, why: "the client was closed before the service accepted it" });
    }
    if (!this.shelf) this.entries.clear();
  }

  private sendLater(): void {
    if (this.timer !== undefined || this.isClosed || !this.entries.size) return;
    this.timer = later(this.options.flushIntervalMs, () => {
      this.timer = undefined;
      void this.send().then(() => this.sendLater());
    });
  }

  private send(): Promise<void> {
    const sendAll = async () => {
      for (let next = this.nextBatch(); next && !this.isClosed; next = this.nextBatch()) {
        await this.sendBatch(...next);
      }
    };
    this.sending ??= sendAll()
      .catch((error) => this.options.onError(`sending events failed: ${error}`))
      .finally(() => {
        this.sending = undefined;
      });
    return this.sending;
  }

  private nextBatch(): [Gateway, Map<string, Entry>] | undefined {
    let chosen: Gateway | undefined;
    const batch = new Map<string, Entry>();
    for (const [key, entry] of this.entries) {
      const way = this.wayFor(entry.item.unit_id);
      if (!way && Date.now() - Date.parse(entry.item.occurred_at) > WAITS_FOR_ITS_USER_MS) {
        this.remove(key, "its user did not log in again");
      }
      if (way && Date.now() >= this.backOffOf(way).until) chosen ??= way;
      if (way && way === chosen && batch.set(key, entry).size >= this.batchSize) break;
    }
    return chosen && [chosen, batch];
  }

  private async sendBatch(way: Gateway, batch: Map<string, Entry>): Promise<void> {
    const keys = (kind: string) => [...batch.keys()].filter((key) => batch.get(key)?.kind === kind);
    const items = (kind: Kind) => keys(kind).map((key) => batch.get(key)?.item);
    const sent_at = new Date().toISOString();
    const body = JSON.stringify({
      sent_at,
      exposures: items("exposures"),
      events: items("events"),
    });
    const reply = await post(way, "/api/v1/events", body, SEND_MS);
    const isRefused = reply.status === 400 || reply.status === 413;
    if (isRefused && batch.size > 1) {
      this.batchSize = Math.floor(batch.size / 2);
    } else if (isRefused || (reply.status === 200 && Array.isArray(reply.body.rejected))) {
      for (const { field, error } of reply.body?.rejected ?? []) {
        const [, kind = "", place, rest] = /^(\w+)\[(\d+)]\.?(.*)/.exec(field) ?? [];
        this.remove(keys(kind)[Number(place)] ?? "", `${rest}: ${error}`);
      }
      for (const key of batch.keys()) this.remove(key, isRefused ? causeOf(reply) : undefined);
      this.backOffOf(way).succeeded();
      this.batchSize = Math.min(2 * this.batchSize, BATCH_SIZE);
    } else {
      this.backOffOf(way).failed(reply);
    }
  }

  private backOffOf(way: Gateway): BackOff {
    const tell = (cause: string) => this.options.onError(`could not send events: ${cause}`);
    const backOff = this.backOffs.get(way) ?? new BackOff(30_000, tell);
    this.backOffs.set(way, backOff);
    return backOff;
  }

  private remove(key: string, why?: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.store(this.removed, key);
    if (why) this.options.onDrop({ item: entry.item, why });
  }

  /** As changes, so that what another tab has queued stays. Sending an item twice does no harm. */
  private store(changes: Set<string>, key: string): void {
    if (!this.shelf) return;
    changes.add(key);
    this.shelf.update("queue", (stored) => {
      const all = new Map(entriesIn(stored));
      for (const [key, entry] of this.entries) if (this.added.has(key)) all.set(key, entry);
      for (const key of this.removed) all.delete(key);
      this.added.clear();
      this.removed.clear();
      return [...all];
    });
  }
}

function entriesIn(stored: unknown): [string, Entry][] {
  const isWhole = (entry: [string, Entry]) => typeof entry?.[1]?.item?.unit_id === "string";
  return Array.isArray(stored) ? stored.filter(isWhole) : [];
}

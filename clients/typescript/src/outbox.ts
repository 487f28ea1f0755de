import type { Log } from "./log.js";
import type { Dropped, Entry, Kind, Queue, Queued } from "./queue.js";
import { BackOff, causeOf, post, type Way } from "./service.js";
import { stopWatching, watchUntilExit } from "./shutdown.js";
import { later } from "./support.js";

interface Batch {
  way: Way;
  items: Queued[];
  bytes: number;
}

const BATCH_SIZE = 200;
const BATCH_BYTES = 500_000;
// A browser lets only 64 KiB of requests outlive their page.
const LEAVING_BATCH_BYTES = 16_000;
const LEAVING_BATCHES = 3;
const SEND_MS = 10_000;
const WAITS_FOR_ITS_USER_MS = 30 * 86_400_000;

/** Sends the queue in batches. An item stays in the queue until the service has taken it. */
export class Outbox {
  private readonly backOffs = new Map<Way, BackOff>();
  // These items are on their way outside the usual order of one batch after another.
  private readonly rushed = new Set<Queued>();
  private rushing?: Promise<unknown>;
  private sending?: Promise<void>;
  private batchSize = BATCH_SIZE;
  private timer?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    private readonly queue: Queue,
    private readonly wayFor: (unitId: string) => Way | undefined,
    private readonly options: {
      timeoutMs: number;
      flushIntervalMs: number;
      onDrop: (dropped: Dropped) => void;
      log: Log;
    },
  ) {}

  async load(): Promise<void> {
    await this.queue.load();
    this.sendLater();
  }

  add(entry: Entry): boolean {
    if (this.isClosed) this.options.onDrop({ item: entry.item, why: "the client is closed" });
    if (this.isClosed || !this.queue.add(entry)) return false;
    watchUntilExit(this);
    if (this.queue.size === BATCH_SIZE) void this.send();
    this.sendLater();
    return true;
  }

  /** Whether the queue is empty afterwards. It still heeds `Retry-After`. */
  async flush(): Promise<boolean> {
    await Promise.all([this.sending, this.rushing]);
    this.hurry();
    await this.send();
    return this.queue.size === 0;
  }

  /** Sends everything at once, without waiting for a request that is in flight. */
  sendAllNow(): Promise<unknown> {
    this.hurry();
    return this.rush([...this.batches(BATCH_BYTES)], this.options.timeoutMs);
  }

  /** Does the same for as much as can outlive the page, starting with the newest items. */
  sendBeforeLeaving(): void {
    this.hurry();
    const newest = [...this.batches(LEAVING_BATCH_BYTES)].slice(-LEAVING_BATCHES).reverse();
    void this.rush(newest, SEND_MS);
  }

  giveUp(why: string): void {
    stopWatching(this);
    this.queue.dropUnstored(why);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.giveUp("the client was closed before the service accepted it");
  }

  private hurry(): void {
    for (const backOff of this.backOffs.values()) backOff.hurry();
  }

  private sendLater(): void {
    if (this.timer !== undefined || this.isClosed || !this.queue.size) return;
    this.timer = later(this.options.flushIntervalMs, () => {
      this.timer = undefined;
      void this.send().then(() => this.sendLater());
    });
  }

  private send(): Promise<void> {
    const sendAll = async () => {
      for (;;) {
        const [batch] = this.batches(BATCH_BYTES);
        if (!batch) return;
        await this.sendBatch(batch, SEND_MS, false);
      }
    };
    this.sending ??= sendAll()
      .catch((error) => this.options.log.once("sending events failed", error))
      .finally(() => {
        this.sending = undefined;
      });
    return this.sending;
  }

  private rush(batches: Batch[], timeoutMs: number): Promise<unknown> {
    const sends = batches.map(async (batch) => {
      for (const queued of batch.items) this.rushed.add(queued);
      await this.sendBatch(batch, timeoutMs, true).catch((error) =>
        this.options.log.once("sending events failed", error),
      );
      for (const queued of batch.items) this.rushed.delete(queued);
    });
    this.rushing = Promise.all([this.rushing, ...sends]).then(() => undefined);
    return this.rushing;
  }

  /** Groups what can be sent now. A batch has one way, and so at most one user's credentials. */
  private *batches(mostBytes: number): Generator<Batch> {
    if (this.isClosed) return;
    const open = new Map<Way, Batch>();
    for (const queued of this.queue.all()) {
      const { unit_id, occurred_at } = queued.entry.item;
      const way = this.wayFor(unit_id);
      if (!way && Date.now() - Date.parse(occurred_at) > WAITS_FOR_ITS_USER_MS) {
        this.queue.remove(queued, "its user did not log in again");
      }
      if (!way || this.rushed.has(queued) || Date.now() < this.backOffOf(way).until) continue;
      let batch = open.get(way);
      if (
        !batch ||
        batch.items.length >= this.batchSize ||
        batch.bytes + queued.bytes > mostBytes
      ) {
        if (batch) yield batch;
        batch = { way, items: [], bytes: 0 };
        open.set(way, batch);
      }
      batch.items.push(queued);
      batch.bytes += queued.bytes;
    }
    yield* open.values();
  }

  private async sendBatch({ way, items }: Batch, timeoutMs: number, isUrgent: boolean) {
    const ofKind = (kind: string) => items.filter(({ entry }) => entry.kind === kind);
    const toSend = (kind: Kind) => ofKind(kind).map(({ entry }) => asSent(entry));
    const body = JSON.stringify({
      sent_at: new Date().toISOString(),
      exposures: toSend("exposures"),
      events: toSend("events"),
    });
    const reply = await post(way, "/api/v1/events", body, timeoutMs, isUrgent);
    const isRefused = reply.status === 400 || reply.status === 413;
    if (isRefused && items.length > 1) {
      this.batchSize = Math.floor(items.length / 2);
    } else if (isRefused || (reply.status === 200 && Array.isArray(reply.body.rejected))) {
      const named = ({ field, error }: { field: string; error: string }) => {
        const [, kind = "", place, rest] = /^(\w+)\[(\d+)]\.?(.*)/.exec(field) ?? [];
        return { queued: ofKind(kind)[Number(place)], why: `${rest}: ${error}` };
      };
      for (const { queued, why } of reply.body?.rejected?.map(named) ?? []) {
        this.queue.remove(queued, why);
      }
      for (const { queued, why } of reply.body?.notices?.map(named) ?? []) {
        this.options.log.notice(queued?.entry.item.name ?? queued?.entry.item.experiment, why);
      }
      for (const queued of items) this.queue.remove(queued, isRefused ? causeOf(reply) : undefined);
      if (!this.queue.size) stopWatching(this);
      this.backOffOf(way).succeeded();
      this.batchSize = Math.min(2 * this.batchSize, BATCH_SIZE);
    } else {
      this.backOffOf(way).failed(reply);
    }
  }

  private backOffOf(way: Way): BackOff {
    const tell = (cause: string) => this.options.log.error(`could not send events: ${cause}`);
    const backOff = this.backOffs.get(way) ?? new BackOff(30_000, tell);
    this.backOffs.set(way, backOff);
    return backOff;
  }
}

function asSent({ item, experimentId }: Entry): object {
  return experimentId ? { ...item, experiment: experimentId } : item;
}

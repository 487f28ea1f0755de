import type { Shelf } from "./storage.js";
import { bytesOf, Recent, randomId } from "./support.js";

export type Kind = "exposures" | "events";
export type Item = { unit_id: string; occurred_at: string } & Record<string, unknown>;

/** An exposure or event that will never count, and why. */
export interface Dropped {
  item: Record<string, unknown>;
  why: string;
}

/** This is what is stored. An exposure is sent under its `experimentId`, and reported by name. */
export interface Entry {
  kind: Kind;
  item: Item;
  experimentId?: string;
}

export interface Queued {
  key: string;
  entry: Entry;
  bytes: number;
  isStored: boolean;
}

/** Holds exposures and events, up to a number of items and of bytes, and keeps them in storage. */
export class Queue {
  private readonly queued = new Map<string, Queued>();
  // These keys have left the queue, and may still be in the storage.
  private readonly removed: Recent<true>;
  private bytes = 0;

  constructor(
    private readonly shelf: Shelf,
    private readonly limits: { maxQueue: number; maxQueueBytes: number },
    private readonly onDrop: (dropped: Dropped) => void,
  ) {
    this.removed = new Recent(Math.max(limits.maxQueue, 10_000));
  }

  /** What is stored is taken whole, even if it is beyond the limits. */
  async load(): Promise<void> {
    for (const [key, entry] of entriesIn(await this.shelf.read("queue"))) {
      if (!this.queued.has(key)) this.put({ key, entry, bytes: sizeOf(entry), isStored: true });
    }
  }

  get size(): number {
    return this.queued.size;
  }

  all(): IterableIterator<Queued> {
    return this.queued.values();
  }

  add(entry: Entry): boolean {
    const bytes = sizeOf(entry);
    if (this.size >= this.limits.maxQueue || this.bytes + bytes > this.limits.maxQueueBytes) {
      this.onDrop({ item: entry.item, why: "the queue is full" });
      return false;
    }
    this.put({ key: randomId(), entry, bytes, isStored: false });
    this.store();
    return true;
  }

  /** With a `why`, the item is reported as dropped. */
  remove(queued: Queued | undefined, why?: string): void {
    if (!queued || !this.queued.delete(queued.key)) return;
    this.bytes -= queued.bytes;
    if (this.shelf.hasStorage) this.removed.set(queued.key, true);
    this.store();
    if (why) this.onDrop({ item: queued.entry.item, why });
  }

  /** Drops whatever the next client will not find in the storage. */
  dropUnstored(why: string): void {
    for (const queued of [...this.all()]) if (!queued.isStored) this.remove(queued, why);
  }

  private put(queued: Queued): void {
    this.queued.set(queued.key, queued);
    this.bytes += queued.bytes;
  }

  /** As changes, so that what another tab has queued stays. Sending an item twice does no harm. */
  private store(): void {
    let added: Queued[] = [];
    const change = (stored: unknown) => {
      const all = new Map(entriesIn(stored));
      added = [...this.all()].filter((queued) => !queued.isStored);
      for (const { key, entry } of added) all.set(key, entry);
      for (const key of this.removed.keys()) if (!all.delete(key)) this.removed.delete(key);
      return [...all];
    };
    this.shelf.update("queue", change, () => {
      for (const queued of added) queued.isStored = true;
    });
  }
}

function sizeOf(entry: Entry): number {
  return bytesOf(JSON.stringify(entry));
}

function entriesIn(stored: unknown): [string, Entry][] {
  const isWhole = (entry: [string, Entry]) => typeof entry?.[1]?.item?.unit_id === "string";
  return Array.isArray(stored) ? stored.filter(isWhole) : [];
}

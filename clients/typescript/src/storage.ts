import type { Log } from "./log.js";
import { within } from "./support.js";

/** `localStorage` and React Native's `AsyncStorage` both fit. */
export interface Storage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

interface Update {
  change: (stored: unknown) => unknown;
  onWritten?: () => void;
}

// The clients of one page or process take turns at each key, since they may share a storage.
const lastTurns = new Map<string, Promise<unknown>>();

/** A storage that may be missing, full or corrupt. The client then works from memory. */
export class Shelf {
  private busy: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<string, Update>();

  constructor(
    private readonly storage: Storage | undefined,
    readonly prefix: string,
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {}

  get hasStorage(): boolean {
    return this.storage !== undefined;
  }

  /** Null if nothing whole is stored, and undefined if that cannot be told just now. */
  async read(name: string): Promise<unknown> {
    try {
      return JSON.parse((await this.storage?.getItem(this.prefix + name)) ?? "null");
    } catch (error) {
      this.log.once(`the storage cannot be read (${name})`, error);
      return error instanceof SyntaxError ? null : undefined;
    }
  }

  /** Returns whether the value is now stored. */
  async write(name: string, value: unknown): Promise<boolean> {
    try {
      await this.storage?.setItem(this.prefix + name, JSON.stringify(value));
      return this.hasStorage;
    } catch (error) {
      this.log.once(`the storage cannot be written (${name})`, error);
      return false;
    }
  }

  /** From what is stored, which another tab may have changed. Only the latest call is carried out. */
  update(name: string, change: Update["change"], onWritten?: () => void): void {
    if (!this.storage) return;
    const isDue = this.waiting.has(name);
    this.waiting.set(name, { change, onWritten });
    if (!isDue) void this.inTurn(name, () => this.carryOut(name));
  }

  /** Runs the work after this client's earlier work, and after other clients' work on that key. */
  inTurn(name: string, work: () => Promise<void>): Promise<unknown> {
    const key = this.prefix + name;
    this.busy = Promise.all([this.busy, lastTurns.get(key)])
      .then(work)
      .catch((error) => this.log.once(`the storage cannot be used (${name})`, error));
    // A storage that hangs holds up the other clients for no longer than the time-out.
    lastTurns.set(key, this.written());
    return this.busy;
  }

  written(): Promise<unknown> {
    return within(this.timeoutMs, this.busy, () => null);
  }

  private async carryOut(name: string): Promise<void> {
    const stored = await this.read(name);
    const update = this.waiting.get(name);
    this.waiting.delete(name);
    if (stored === undefined || !update) return;
    if (await this.write(name, update.change(stored))) update.onWritten?.();
  }
}

export function usualStorage(): Storage | undefined {
  try {
    return (typeof window !== "undefined" && window.localStorage) || undefined;
  } catch (error) {
    // A browser that blocks storage forgets its visitor at each load, as one with a full storage does.
    const fail = () => Promise.reject(error);
    return { getItem: fail, setItem: fail };
  }
}

import { within } from "./support.js";

/** `localStorage` and React Native's `AsyncStorage` both fit. */
export interface Storage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

/** A storage that may be missing, full or corrupt. The client then works from memory. */
export class Shelf {
  private busy: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<string, (stored: unknown) => unknown>();

  constructor(
    private readonly storage: Storage | undefined,
    private readonly prefix: string,
    private readonly timeoutMs: number,
    private readonly onError: (problem: string) => void,
  ) {}

  /** Null if nothing whole is stored, and undefined if that cannot be told just now. */
  async read(name: string): Promise<unknown> {
    try {
      return JSON.parse((await this.storage?.getItem(this.prefix + name)) ?? "null");
    } catch (error) {
      this.onError(`the storage cannot be read: ${error}`);
      return error instanceof SyntaxError ? null : undefined;
    }
  }

  /** From what is stored, which another tab may have changed. Only the latest call is carried out. */
  update(name: string, change: (stored: unknown) => unknown): void {
    if (!this.storage) return;
    const isDue = this.waiting.has(name);
    this.waiting.set(name, change);
    if (!isDue) this.busy = this.busy.then(() => this.write(name));
  }

  written(): Promise<unknown> {
    return within(this.timeoutMs, this.busy, () => null);
  }

  private async write(name: string): Promise<void> {
    const stored = await this.read(name);
    const change = this.waiting.get(name);
    this.waiting.delete(name);
    if (stored === undefined) return;
    try {
      await this.storage?.setItem(this.prefix + name, JSON.stringify(change?.(stored)));
    } catch (error) {
      this.onError(`the storage cannot be written: ${error}`);
    }
  }
}

export function usualStorage(): Storage | undefined {
  try {
    return typeof window === "undefined" ? undefined : window.localStorage;
  } catch {
    return undefined; // A sandboxed frame may not even look.
  }
}

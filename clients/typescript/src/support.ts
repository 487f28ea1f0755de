/** The work's result, or the fallback if it fails or is not done in time. The work goes on. */
export function within<T>(ms: number, work: Promise<T>, fallback: () => T): Promise<T> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(fallback()), ms);
    work.then(resolve, () => resolve(fallback())).finally(() => clearTimeout(timer));
  });
}

/** It keeps no Node process alive. */
export function later(ms: number, call: () => void): ReturnType<typeof setTimeout> {
  const timer = setTimeout(call, ms);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}

export function randomId(): string {
  const bytes = new Uint8Array(16);
  if (typeof globalThis.crypto?.getRandomValues === "function") crypto.getRandomValues(bytes);
  else bytes.set(bytes.map(() => Math.random() * 256));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function isAnonymous(unitId: string): boolean {
  return /^anon_[\w-]{22,}$/.test(unitId);
}

/** A map that forgets what was set longest ago. */
export class Recent<V> extends Map<string, V> {
  constructor(private readonly most: number) {
    super();
  }

  override set(key: string, value: V): this {
    this.delete(key);
    if (this.size >= this.most) this.delete(this.keys().next().value as string);
    return super.set(key, value);
  }
}

/** Copies a value that came from JSON. */
export function copyOf<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copyOf(each)])) as T;
}

/** Counts the bytes of a text in UTF-8. Older React Native has no `TextEncoder`. */
export function bytesOf(text: string): number {
  let bytes = text.length;
  for (let place = 0; place < text.length; place++) {
    const code = text.charCodeAt(place);
    if (code >= 0x80) bytes += code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 1 : 2;
  }
  return bytes;
}

/** Wraps a callback of the app, so that it cannot break the client. */
export function harmless<T>(callback: (value: T) => unknown): (value: T) => void {
  const warn = (error: unknown) => console.warn("Sortition: a callback failed", error);
  return (value) => {
    try {
      const result = callback(value);
      if (result instanceof Promise) result.catch(warn);
    } catch (error) {
      warn(error);
    }
  };
}

/** A provider asks again sooner if the last prefetch left experiments undecided. */
export function refreshDelay(refreshMs: number, undecided: string[]): number {
  return undecided.length ? Math.min(refreshMs, 2500 + Math.random() * 2500) : refreshMs;
}

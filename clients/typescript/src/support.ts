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

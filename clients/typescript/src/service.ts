import { within } from "./support.js";

type Headers = Record<string, string>;

/** Your gateway, which knows the user who is logged in. */
export interface Gateway {
  url: string;
  /** Asked for at each request, so that the user's access token is always current. */
  headers?: () => Headers | Promise<Headers>;
  credentials?: "include" | "same-origin" | "omit";
}

/** Status 0 is no reply, or one that is not JSON. */
export interface Reply {
  status: number;
  // biome-ignore lint/suspicious/noExplicitAny: each caller knows its route's reply.
  body?: any;
  retryAfterMs?: number;
}

const KEEP_ALIVE_CHARACTERS = 20_000;

/** It never rejects. A small request outlives its page. */
export function post(to: Gateway, path: string, body: string, timeoutMs: number): Promise<Reply> {
  const abort = new AbortController();
  const ask = async (): Promise<Reply> => {
    const reply = await fetch(to.url.replace(/\/+$/, "") + path, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...(await to.headers?.()) },
      body,
      credentials: to.credentials,
      keepalive: body.length < KEEP_ALIVE_CHARACTERS,
      signal: abort.signal,
    });
    const asked = reply.headers.get("Retry-After") ?? "0";
    const retryAfterMs = /^\d+$/.test(asked) ? 1000 * +asked : Date.parse(asked) - Date.now() || 0;
    const json = await reply.json().catch(() => undefined);
    return { status: reply.ok && !json ? 0 : reply.status, body: json, retryAfterMs };
  };
  return within(timeoutMs, ask(), () => {
    abort.abort();
    return { status: 0 };
  });
}

export function causeOf({ status, body }: Reply): string {
  return status ? `${status} ${body?.message ?? body?.errorDetails ?? ""}`.trim() : "no answer";
}

/** `askedUntil` is what the service asked for, and `until` is never earlier. */
export class BackOff {
  until = 0;
  askedUntil = 0;
  private failures = 0;

  constructor(
    private readonly longestMs: number,
    private readonly onFirstFailure: (cause: string) => void,
  ) {}

  failed(reply: Reply): void {
    if (this.failures++ === 0) this.onFirstFailure(causeOf(reply));
    const wait = Math.min(100 * 2 ** this.failures, this.longestMs) * (0.5 + Math.random() / 2);
    this.askedUntil = Date.now() + Math.min(reply.retryAfterMs ?? 0, 3_600_000);
    this.until = Math.max(this.askedUntil, Date.now() + wait);
  }

  succeeded(): void {
    this.failures = this.until = 0;
  }

  /** There is a reason to think that it will work now. */
  hurry(): void {
    this.until = this.askedUntil;
  }
}

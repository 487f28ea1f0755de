import { textOf } from "./log.js";
import { within } from "./support.js";

type Headers = Record<string, string>;

/** Your gateway, which knows the user who is logged in. */
export interface Gateway {
  url: string;
  /** Asked for at each request, so that the user's access token is always current. */
  headers?: () => Headers | Promise<Headers>;
  credentials?: "include" | "same-origin" | "omit";
}

/** This is a way to reach the service, with the credentials for it. */
export interface Way extends Gateway {
  /** Returns headers that are known to be valid, for a request that cannot wait for new ones. */
  lastHeaders?: () => Headers | undefined;
}

/** Status 0 is no reply, or one that is not JSON. */
export interface Reply {
  status: number;
  // biome-ignore lint/suspicious/noExplicitAny: each caller knows its route's reply.
  body?: any;
  retryAfterMs?: number;
  /** This says why the request was never sent. */
  whyUnsent?: string;
}

const KEEP_ALIVE_CHARACTERS = 20_000;

/** It never rejects. A small request outlives its page. An urgent one waits for no new token. */
export function post(
  to: Way,
  path: string,
  body: string,
  timeoutMs: number,
  isUrgent = false,
): Promise<Reply> {
  const request = { method: "POST", body, keepalive: body.length < KEEP_ALIVE_CHARACTERS };
  return call(to, path, request, timeoutMs, isUrgent);
}

export function get(to: Way, path: string, timeoutMs: number): Promise<Reply> {
  return call(to, path, { method: "GET" }, timeoutMs, false);
}

export function causeOf({ status, body, whyUnsent = "no answer" }: Reply): string {
  return status ? `${status} ${body?.message ?? body?.errorDetails ?? ""}`.trim() : whyUnsent;
}

function call(
  to: Way,
  path: string,
  request: RequestInit,
  timeoutMs: number,
  isUrgent: boolean,
): Promise<Reply> {
  const abort = new AbortController();
  const ask = async (): Promise<Reply> => {
    const headers: Headers =
      request.method === "POST" ? { "Content-Type": "application/json" } : {};
    try {
      Object.assign(headers, (isUrgent && to.lastHeaders?.()) || (await to.headers?.()));
    } catch (error) {
      return { status: 0, whyUnsent: textOf(error) };
    }
    const url = to.url.replace(/\/+$/, "") + path;
    const whole = { ...request, headers, credentials: to.credentials, signal: abort.signal };
    // A load balancer may have reset an idle connection. Every request is safe to repeat.
    return attempt(url, whole).catch(() =>
      abort.signal.aborted ? { status: 0 } : attempt(url, whole),
    );
  };
  return within(timeoutMs, ask(), () => {
    abort.abort();
    return { status: 0 };
  });
}

/** It rejects if the connection fails. */
async function attempt(url: string, request: RequestInit): Promise<Reply> {
  const reply = await fetch(url, request);
  const asked = reply.headers.get("Retry-After") ?? "0";
  const retryAfterMs = /^\d+$/.test(asked) ? 1000 * +asked : Date.parse(asked) - Date.now() || 0;
  const body = await reply.json().catch((error) => {
    if (reply.ok && error?.name !== "SyntaxError") throw error;
  });
  return { status: reply.ok && !body ? 0 : reply.status, body, retryAfterMs };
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

import type { Cache } from "./cache.js";
import type { Log } from "./log.js";
import { causeOf, get, type Way } from "./service.js";
import { later } from "./support.js";

const POLL_MS = 1000;
// Node can end only between two polls, so even a slow one is followed by a pause.
const SHORTEST_PAUSE_MS = 100;

/** Watches the service's version, and expires the cached answers when it changes. */
export class VersionWatcher {
  private version?: unknown;
  private hasJustChanged = false;
  private readsAtFailure?: number;
  private timer?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    private readonly service: Way,
    private readonly cache: Cache,
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {
    this.pollAfter(0);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private pollAfter(ms: number): void {
    this.timer = later(ms, async () => {
      const nextAt = Date.now() + POLL_MS;
      await this.poll();
      const pause = Math.min(Math.max(nextAt - Date.now(), SHORTEST_PAUSE_MS), POLL_MS);
      if (!this.isClosed) this.pollAfter(pause);
    });
  }

  private async poll(): Promise<void> {
    // Polls that hang would keep a finished process alive, so they go on only while it reads.
    if (this.readsAtFailure === this.cache.reads) return;
    const reply = await get(this.service, "/api/v1/version", this.timeoutMs);
    this.readsAtFailure = reply.status === 0 ? this.cache.reads : undefined;
    // A request for an answer would fail too, so the answers are kept.
    if ([0, 408, 429].includes(reply.status) || reply.status >= 500) return;
    const version = reply.body?.version;
    if (version === undefined) {
      const problem = "the service gave no version, so answers are kept for only a second";
      this.log.once(problem, causeOf(reply));
    }
    const hasChanged = version === undefined || version !== this.version;
    // An instance that had not yet heard of the change may have answered since the last poll.
    if (hasChanged || this.hasJustChanged) this.cache.expireAll();
    this.version = version;
    this.hasJustChanged = hasChanged;
  }
}

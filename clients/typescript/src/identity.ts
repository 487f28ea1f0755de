import type { IdentityStore } from "./identity-store.js";
import { type Ids, loggedOut } from "./ids.js";
import type { Log } from "./log.js";
import { BackOff, causeOf, post, type Reply, type Way } from "./service.js";
import type { Ways } from "./ways.js";

/** This is whoever uses the device. `unitId` is the one of their ids that the client now uses. */
export interface Person {
  anonymousId: string;
  userId?: string;
  unitId: string;
}

/** Logs a device's user in and out, and links the anonymous id to them. */
export class Identity {
  readonly backOff: BackOff;
  private linking?: Promise<boolean>;

  constructor(
    readonly store: IdentityStore,
    private readonly ways: Ways,
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {
    this.backOff = new BackOff(30_000, (cause) => log.error(`identify failed: ${cause}`));
  }

  get anonymousId(): string {
    return this.store.now.anonymousId;
  }

  get userId(): string | undefined {
    return this.store.now.userId;
  }

  /** Until the link is made, the user could draw another variant, so the anonymous id stands in. */
  get unitId(): string {
    return (this.store.now.isLinked && this.userId) || this.anonymousId;
  }

  get needsLink(): boolean {
    const { userId, isLinked, isRelinking } = this.store.now;
    return Boolean(userId && (!isLinked || isRelinking));
  }

  /** Undefined for a user who is not the one who is logged in. */
  wayFor(unitId: string): Way | undefined {
    return this.ways.forUnit(unitId, this.userId);
  }

  logIn(userId: string): void {
    if (this.userId !== undefined && this.userId !== userId) this.store.logOut();
    if (this.userId !== userId) this.store.become({ ...this.store.now, userId });
    this.backOff.hurry();
  }

  /** Whether the link is made, if there is one to make. */
  async link(): Promise<boolean> {
    if (!this.userId || !this.needsLink) return true;
    if (Date.now() < this.backOff.until) return false;
    this.linking ??= this.tryLink(this.store.now, this.userId).finally(() => {
      this.linking = undefined;
    });
    return (await this.linking) && this.link();
  }

  askToLink(anonymousId: string, userId: string): Promise<Reply> {
    const body = JSON.stringify({ anonymous_id: anonymousId, unit_id: userId });
    const way = this.ways.forUser(userId) ?? this.ways.service;
    return post(way, "/api/v1/identify", body, this.timeoutMs);
  }

  private async tryLink(asked: Ids, userId: string): Promise<boolean> {
    const reply = await this.askToLink(asked.anonymousId, userId);
    if (this.store.now !== asked) return true;
    const linked = { ...asked, isLinked: true, isRelinking: undefined };
    if (reply.status === 200) {
      this.store.become(linked);
    } else if (reply.status === 409) {
      this.log.error(`identify was refused: ${causeOf(reply)}`);
      this.store.become({ ...loggedOut(asked), userId, isLinked: true });
    } else if (reply.status === 403 && /erased/.test(reply.body?.message)) {
      this.store.become(linked); // As themselves, nothing of theirs is stored.
    } else {
      this.backOff.failed(reply);
      return false;
    }
    this.backOff.succeeded();
    return true;
  }
}

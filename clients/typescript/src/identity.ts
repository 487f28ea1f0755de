import { BackOff, causeOf, type Gateway, post } from "./service.js";
import type { Shelf } from "./storage.js";
import { isAnonymous, randomId } from "./support.js";

interface Stored {
  anonymousId: string;
  userId?: string;
  isLinked?: boolean;
}

/** Who uses this device, and by which way their requests go. */
export class Identity {
  readonly backOff: BackOff;
  private now: Stored = { anonymousId: `anon_${randomId()}` };
  private linking?: Promise<boolean>;

  constructor(
    private readonly ways: { service: Gateway; isPublic: boolean; gateway?: Gateway },
    private readonly shelf: Shelf,
    private readonly timeoutMs: number,
    private readonly onError: (problem: string) => void,
  ) {
    this.backOff = new BackOff(30_000, (cause) => onError(`identify failed: ${cause}`));
  }

  /** Again whenever another tab may have logged in or out. */
  async load(): Promise<void> {
    const read = async () => (await this.shelf.read("identity")) as Stored | null | undefined;
    const stored = (await read()) ?? (await read());
    if (stored && isAnonymous(String(stored.anonymousId))) this.now = stored;
    else if (stored !== undefined) this.become(this.now);
  }

  get anonymousId(): string {
    return this.now.anonymousId;
  }

  get userId(): string | undefined {
    return this.now.userId;
  }

  /** Until the link is made, the user could draw another variant, so the anonymous id stands in. */
  get unitId(): string {
    return (this.now.isLinked && this.now.userId) || this.now.anonymousId;
  }

  get canSpeakForUsers(): boolean {
    return Boolean(this.ways.gateway) || !this.ways.isPublic;
  }

  /** Undefined for a user who is not the one who is logged in. */
  wayFor(unitId: string): Gateway | undefined {
    const { service, isPublic, gateway } = this.ways;
    if (isAnonymous(unitId)) return service;
    if (gateway) return unitId === this.now.userId ? gateway : undefined;
    return isPublic ? undefined : service;
  }

  logIn(userId: string): void {
    if (this.now.userId !== userId) this.become({ anonymousId: this.anonymousId, userId });
    this.backOff.hurry();
  }

  logOut(): void {
    this.become({ anonymousId: `anon_${randomId()}` });
  }

  /** Whether the link is made, if there is one to make. */
  async link(): Promise<boolean> {
    if (!this.now.userId || this.now.isLinked) return true;
    if (Date.now() < this.backOff.until) return false;
    this.linking ??= this.tryLink(this.now, this.now.userId).finally(() => {
      this.linking = undefined;
    });
    return (await this.linking) && this.link();
  }

  private async tryLink(asked: Stored, userId: string): Promise<boolean> {
    const body = JSON.stringify({ anonymous_id: asked.anonymousId, unit_id: userId });
    const way = this.ways.gateway ?? this.ways.service;
    const reply = await post(way, "/api/v1/identify", body, this.timeoutMs);
    if (this.now !== asked) return true;
    if (reply.status === 200) {
      this.become({ ...asked, isLinked: true });
    } else if (reply.status === 409) {
      this.onError(`identify was refused: ${causeOf(reply)}`);
      this.become({ anonymousId: `anon_${randomId()}`, userId, isLinked: true });
    } else if (reply.status === 403 && /erased/.test(reply.body?.message)) {
      this.become({ ...asked, isLinked: true }); // As themselves, nothing of theirs is stored.
    } else {
      this.backOff.failed(reply);
      return false;
    }
    this.backOff.succeeded();
    return true;
  }

  private become(next: Stored): void {
    this.now = next;
    this.shelf.update("identity", () => next);
  }
}

import type { IdCookie } from "./cookie.js";
import {
  anonymousIdFor,
  type Ids,
  isRetired,
  loggedOut,
  newAnonymousId,
  withAnonymousId,
} from "./ids.js";
import type { Log } from "./log.js";
import type { Shelf } from "./storage.js";
import { isAnonymous } from "./support.js";

// A page gets no storage event for its own writes, so its clients tell each other.
const openStores = new Set<IdentityStore>();

/** Keeps a device's ids in step with the storage and the cookie, which others may share. */
export class IdentityStore {
  now: Ids = { anonymousId: newAnonymousId() };
  private givenId?: string;
  private savedId?: string;
  private lastSeen?: string;
  private unwritten = 0;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly shelf: Shelf,
    private readonly cookie: IdCookie | undefined,
    private readonly onChange: (before: Ids, now: Ids) => void,
    private readonly log: Log,
    given: string | null | undefined,
  ) {
    this.givenId = this.usable(given, this.now);
    if (this.givenId) this.now = { anonymousId: this.givenId };
  }

  get isPersistent(): boolean {
    return this.shelf.hasStorage || this.cookie !== undefined;
  }

  /** Says whether this id should outlast the page, and will not. */
  isUnsaved(unitId: string): boolean {
    if (unitId === this.givenId) return false; // The app gives it again at the next visit.
    return this.isPersistent && unitId === this.now.anonymousId && unitId !== this.savedId;
  }

  async open(): Promise<void> {
    if (!this.isPersistent) return;
    openStores.add(this);
    await this.shelf.inTurn("identity", async () => {
      const found = await this.follow();
      if (found === null) await aloneAmongTabs(this.shelf.prefix, () => this.create());
      // This renews the cookie, and copies the id to whichever of the two lacked it.
      else if (found && this.cookie) await this.write();
    });
    const given = this.usable(this.givenId, this.now);
    if (given && given !== this.now.anonymousId) this.become(withAnonymousId(this.now, given));
  }

  /** Makes a new visitor, who has the given id if that can be used. */
  logOut(given?: string | null): void {
    const next = loggedOut(this.now);
    this.givenId = this.usable(given, next);
    this.become({ ...next, anonymousId: this.givenId ?? next.anonymousId });
  }

  close(): void {
    openStores.delete(this);
  }

  /** Call it whenever another client may have logged in or out. */
  reload(): void {
    if (!this.isPersistent) return;
    this.writing = this.shelf.inTurn("identity", async () => void (await this.follow()));
  }

  become(next: Ids): void {
    this.set(next);
    if (!this.isPersistent) return;
    this.unwritten++;
    this.writing = this.shelf.inTurn("identity", async () => {
      await this.write();
      this.unwritten--;
      for (const other of openStores) {
        if (other !== this && other.shelf.prefix === this.shelf.prefix) other.reload();
      }
    });
  }

  settled(): Promise<unknown> {
    return this.writing;
  }

  /** Returns the unit id for an id from the app, or reports why that is not used. */
  private usable(given: string | null | undefined, ids: Ids): string | undefined {
    if (typeof given !== "string") return undefined;
    const id = anonymousIdFor(given);
    if (id && !isRetired(ids, id)) return id;
    const why = id ? "was in use before a logout" : "is blank";
    this.log.once(`the given anonymous id ${why}, so it is ignored`);
    return undefined;
  }

  private set(next: Ids): void {
    const before = this.now;
    this.now = next;
    this.onChange(before, next);
  }

  private async create(): Promise<void> {
    if ((await this.follow()) === null) await this.write();
  }

  /** Takes over the stored ids, if someone else has changed them and we have nothing newer. */
  private async follow(): Promise<Ids | null | undefined> {
    const found = await this.read();
    const text = JSON.stringify(found);
    if (!found || text === this.lastSeen || this.unwritten) return found;
    this.lastSeen = text;
    this.savedId = found.anonymousId;
    if (text !== JSON.stringify(this.now)) this.set(found);
    return found;
  }

  private async write(): Promise<void> {
    const ids = this.now;
    const isInCookie = this.cookie?.write(ids.anonymousId);
    const isInStorage = await this.shelf.write("identity", ids);
    if (isInCookie || isInStorage) this.savedId = ids.anonymousId;
    // What is left after a failed write is older than our own ids, and must not replace them.
    this.lastSeen = JSON.stringify(isInStorage ? ids : await this.read());
  }

  /** Null if there are no ids, and undefined if that cannot be told just now. */
  private async read(): Promise<Ids | null | undefined> {
    const read = async () => (await this.shelf.read("identity")) as Ids | null | undefined;
    const stored = (await read()) ?? (await read());
    const inCookie = this.cookie?.read();
    const valid = stored && isAnonymous(String(stored.anonymousId)) ? stored : null;
    // Another id in the cookie means that someone has logged out on another subdomain.
    if (inCookie && inCookie !== valid?.anonymousId) {
      return { ...(valid && loggedOut(valid)), anonymousId: inCookie };
    }
    return stored === undefined ? undefined : valid;
  }
}

/** Without Web Locks, two new tabs may each write an id. The storage event then makes them agree. */
async function aloneAmongTabs(name: string, work: () => Promise<void>): Promise<void> {
  const locks = typeof document === "undefined" ? undefined : globalThis.navigator?.locks;
  await (locks ? locks.request(name, work).catch(work) : work());
}

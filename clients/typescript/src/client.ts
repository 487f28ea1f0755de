import { Answers, type Question } from "./answers.js";
import { type Answer, Cache, type Served } from "./cache.js";
import type { Context } from "./contexts.js";
import { IdCookie } from "./cookie.js";
import { Identity, type Person } from "./identity.js";
import { IdentityStore } from "./identity-store.js";
import type { Ids } from "./ids.js";
import { VersionWatcher } from "./live.js";
import { type Log, textOf } from "./log.js";
import { type Options, type Read, type Settings, settingsOf, type Tracked } from "./options.js";
import { Outbox } from "./outbox.js";
import { isPage, listenToPage } from "./page.js";
import { type Entry, Queue } from "./queue.js";
import { Recorder } from "./recorder.js";
import { causeOf, post } from "./service.js";
import { Shelf } from "./storage.js";
import { copyOf, harmless, isAnonymous, within } from "./support.js";
import { Unit } from "./unit.js";
import { Ways } from "./ways.js";

const NO_CONTEXT: Context = {};

/** No method throws or rejects, and none waits for longer than the time-out. */
export class Sortition {
  protected readonly identity: Identity;
  private readonly options: Options;
  private readonly settings: Settings;
  private readonly log: Log;
  private readonly ways: Ways;
  private readonly shelf: Shelf;
  private readonly cache: Cache;
  private readonly answers: Answers;
  private readonly outbox: Outbox;
  private readonly recorder: Recorder;
  private readonly watcher?: VersionWatcher;
  private readonly listeners = new Set<(nothing: undefined) => void>();
  private readonly stopListening: () => void;
  private readonly loading: Promise<unknown>;
  private readonly waiting: (() => void)[] = [];
  private isLoaded: boolean;

  constructor(url: string, options: Options = {}) {
    this.options = options ?? {};
    const settings = settingsOf(this.options);
    const { storage, timeoutMs, log, onDrop } = settings;
    const { cookieDomain, attributes, anonymousId } = this.options;
    const shelf = new Shelf(storage, `sortition:${url}:`, timeoutMs, log);
    const cookie = cookieDomain && isPage() ? new IdCookie(cookieDomain, log) : undefined;
    const onChange = (before: Ids, now: Ids) => this.onNewIds(before, now);
    const ids = new IdentityStore(shelf, cookie, onChange, log, anonymousId);
    const queue = new Queue(shelf, settings, onDrop);

    [this.settings, this.log, this.shelf] = [settings, log, shelf];
    this.ways = new Ways(url, this.options);
    this.identity = new Identity(ids, this.ways, timeoutMs, log);
    this.cache = new Cache(shelf, settings, () => this.notify());
    this.answers = new Answers(this.cache, timeoutMs, log);
    this.outbox = new Outbox(queue, (id) => this.identity.wayFor(id), settings);
    const add = (entry: Entry) => this.enqueue(entry);
    this.recorder = new Recorder(add, (id) => ids.isUnsaved(id), settings, attributes);
    if (settings.live) {
      this.watcher = new VersionWatcher(this.ways.service, this.cache, timeoutMs, log);
    }
    this.isLoaded = !ids.isPersistent;
    this.loading = this.isLoaded ? Promise.resolve() : this.load();
    this.stopListening = listenToPage({
      onLeaving: () => {
        this.outbox.sendBeforeLeaving();
        this.tryAgain();
      },
      onOnline: () => this.tryAgain(),
      onPossibleLogin: () => ids.reload(),
    });
  }

  /** On a server, this gives a handle for the user of one request. It costs next to nothing. */
  forUnit(unitId: string | number, context?: Context): Unit {
    // A missing id must not come to mean the user of `identify`.
    return new Unit(this, { unitId: unitId ?? "", context });
  }

  /** The variant's name. Call it when they meet the variant: it records the exposure. */
  async variant(experiment: string, fallback: string, read?: Read): Promise<string> {
    const served = this.fresh(experiment, read) ?? (await this.fetch(experiment, read));
    served.isExposed ||= this.recordExposure(experiment, served.answer, read);
    return served.answer.variant ?? fallback;
  }

  /** As `variant`, but its value as a flag, if that has the type of the fallback. */
  async value<T>(experiment: string, fallback: T, read?: Read): Promise<T> {
    const served = this.fresh(experiment, read) ?? (await this.fetch(experiment, read));
    const { variant, value } = served.answer;
    if (!variant) return fallback;
    if (typeof value !== typeof fallback) {
      const problem = `the value of "${experiment}" has another type than its fallback, which is used`;
      this.log.once(problem, `${typeof value} is not ${typeof fallback}`);
      return fallback;
    }
    served.isExposed ||= this.recordExposure(experiment, served.answer, read);
    return copyOf(value as T);
  }

  /** It records no exposure. */
  async peek(experiment: string, read?: Read): Promise<Answer> {
    const served = this.fresh(experiment, read) ?? (await this.fetch(experiment, read));
    return copyOf(served.answer);
  }

  /** Get all of a unit's answers in one request. It records no exposure. */
  async prefetch(read?: Read): Promise<boolean> {
    return (await this.asking(read, (question) => this.answers.fetchAll(question))) ?? false;
  }

  /** Names the experiments that the last reply to a prefetch left undecided, in an outage. */
  undecided(): string[] {
    return [...this.answers.undecided.names];
  }

  /** The last answer, at once. It records no exposure. */
  last(experiment: string, read?: Read): Answer {
    const found = this.safely(() =>
      read?.unitId == null
        ? (this.cache.last(experiment, this.identity.unitId) ??
          this.cache.last(experiment, this.identity.anonymousId))
        : this.cache.last(experiment, String(read.unitId)),
    );
    return copyOf(found ?? { reason: "ERROR" });
  }

  /** Record, once, that they met this answer. Only a variant from the split counts. */
  expose(experiment: string, answer: Answer, read?: Read): void {
    this.onceLoaded(() => this.recordExposure(experiment, answer, read));
  }

  /** Queue an event. It gets its id and time now. */
  track(name: string, tracked?: Tracked): void {
    this.safely(() => {
      const unitId = tracked?.unitId;
      const queueFor = this.recorder.event(name, tracked ?? {});
      this.onceLoaded(() =>
        queueFor(String(unitId ?? (this.needsUnitId ? "" : this.identity.unitId))),
      );
    });
  }

  /** Calls the listener whenever the answers or the person may have changed, until you stop it. */
  subscribe(listener: () => void): () => void {
    const guarded = harmless(listener);
    this.listeners.add(guarded);
    return () => void this.listeners.delete(guarded);
  }

  /** Says at once who uses this device. It is undefined until the storage has been read. */
  person(): Person | undefined {
    const { anonymousId, userId, unitId } = this.identity;
    return this.isLoaded ? { anonymousId, userId, unitId } : undefined;
  }

  /** For your backend, if that is what makes the link. */
  async anonymousId(): Promise<string> {
    await this.inTime(() => this.identity.store.settled());
    return this.identity.anonymousId;
  }

  /** Call it at login. If it gives false, it is tried again, and they keep their variants meanwhile. */
  async identify(userId: string | number): Promise<boolean> {
    if (this.settings.isServer) {
      this.log.once("identify affects every request that shares this client, so use forUnit");
    }
    if (!this.ways.canSpeakForUsers) {
      this.log.once("identify needs a userToken or a gateway: a public key cannot act for a user");
      return false;
    }
    this.onceLoaded(() => this.identity.logIn(String(userId)));
    return (await this.inTime(() => this.identity.link())) ?? false;
  }

  /** On a server, this links a visitor's anonymous id to a user, and remembers nobody. */
  async link(anonymousId: string, userId: string | number): Promise<boolean> {
    const reply = await this.inTime(() => this.identity.askToLink(anonymousId, String(userId)));
    if (reply?.status !== 200) this.log.error(`link failed: ${causeOf(reply ?? { status: 0 })}`);
    return reply?.status === 200;
  }

  /**
   * Call it at logout, before the access token goes. Each call makes a new visitor, whose id is
   * random unless you give your analytics library's new one.
   */
  async logOut(anonymousId?: string | null): Promise<void> {
    this.onceLoaded(() => {
      void this.outbox.sendAllNow();
      this.identity.store.logOut(anonymousId);
    });
    await this.flush();
  }

  /** Have the user's purchase history loaded. Call it at each start of the app, after `identify`. */
  async enroll(): Promise<boolean> {
    const reply = await this.inTime(async () => {
      const way = this.ways.forUser(this.identity.userId);
      if (!way) return { status: 0, whyUnsent: "it needs a gateway, or a userToken and identify" };
      return post(way, "/consumer-graph-worker/enroll", "", this.settings.timeoutMs);
    });
    if (reply?.status !== 200) this.log.error(`enroll failed: ${causeOf(reply ?? { status: 0 })}`);
    return reply?.status === 200;
  }

  /** Send what is queued. If that is not done in time, it stays queued. */
  async flush(): Promise<boolean> {
    const flushing = this.inTime(async () => {
      const [, isEmpty] = await Promise.all([this.identity.link(), this.outbox.flush()]);
      await this.shelf.written();
      return isEmpty;
    });
    return (await flushing) ?? false;
  }

  /** Flush, and stop. What is left stays in the storage, or else goes to `onDrop`. */
  async close(): Promise<void> {
    this.stopListening();
    this.watcher?.close();
    await this.flush();
    this.identity.store.close();
    this.outbox.close();
  }

  /** Asks the service. If that gives no answer, the last one serves. */
  protected async fetch(experiment: string, read?: Read): Promise<Served> {
    const answer = await this.asking(read, (question) => this.answers.fetch(experiment, question));
    return { answer: answer ?? this.last(experiment, read), isExposed: false };
  }

  protected enqueue(entry: Entry): boolean {
    if (this.ways.canSpeakForUsers || isAnonymous(entry.item.unit_id))
      return this.outbox.add(entry);
    this.settings.onDrop({ item: entry.item, why: "a public key cannot act for a user" });
    return true;
  }

  protected notify(): void {
    for (const listener of this.listeners) listener(undefined);
  }

  /** Most of a server's reads end here, so it uses no timer, JSON or promise. */
  private fresh(experiment: string, read?: Read): Served | undefined {
    try {
      const unitId = read?.unitId;
      if (!this.isLoaded || (unitId == null && this.identity.needsLink)) return undefined;
      const id = typeof unitId === "string" ? unitId : String(unitId ?? this.identity.unitId);
      return this.cache.fresh(experiment, id, this.contextOf(read));
    } catch {
      return undefined; // The request meets the same error, and logs it.
    }
  }

  /** Returns false if a later read should try again. */
  private recordExposure(experiment: string, answer: Answer, read?: Read): boolean {
    const isDone = this.safely(() => {
      const unitId = String(read?.unitId ?? this.identity.unitId);
      return this.recorder.expose(experiment, answer, unitId, this.contextOf(read));
    });
    return isDone ?? false;
  }

  private async load(): Promise<void> {
    const loads = Promise.all([this.identity.store.open(), this.cache.load(), this.outbox.load()]);
    await within<unknown>(Math.max(this.settings.timeoutMs, 5000), loads, () => null);
    this.isLoaded = true;
    for (const act of this.waiting.splice(0)) this.safely(act);
    this.notify();
  }

  /** A server is nobody, so it must say whom it means. */
  private get needsUnitId(): boolean {
    return Boolean(this.options.token) && this.identity.userId === undefined;
  }

  private onNewIds(before: Ids, now: Ids): void {
    const isSameUser = before.userId !== undefined && before.userId === now.userId;
    const isNewPerson = before.anonymousId !== now.anonymousId && !isSameUser;
    // The answers of a server that has no user belong to all its units.
    const isShared = this.settings.isServer && before.userId === undefined;
    if (isNewPerson && this.isLoaded && !isShared) this.cache.clear();
    else this.notify();
  }

  private tryAgain(): void {
    this.answers.backOff.hurry();
    this.identity.backOff.hurry();
    void this.flush();
  }

  private contextOf(read?: Read): Context {
    const shared = this.options.context;
    const own = read?.context;
    return shared && own ? { ...shared, ...own } : (shared ?? own ?? NO_CONTEXT);
  }

  private asking<T>(
    read: Read | undefined,
    ask: (question: Question) => Promise<T>,
  ): Promise<T | undefined> {
    const askFor = (unitId: string) => {
      const way = this.identity.wayFor(unitId);
      if (!way) throw new Error("a device may ask only for the user who is logged in");
      return ask({ way, unitId, context: this.contextOf(read) });
    };
    return this.inTime(async () => {
      if (read?.unitId != null) return askFor(String(read.unitId));
      if (this.needsUnitId) throw new Error("a client with a token needs forUnit, or a unitId");
      // If someone else uses the device by the time of the reply, it is not their answer.
      for (let tries = 0; tries < 2; tries++) {
        const ready = Promise.all([this.identity.store.settled(), this.identity.link()]);
        await within<unknown>(this.settings.timeoutMs / 2, ready, () => null);
        const { unitId } = this.identity;
        const result = await askFor(unitId);
        if (unitId === this.identity.unitId || unitId === this.identity.anonymousId) return result;
      }
      return undefined;
    });
  }

  /** At once if it can be, so that calls take effect in their order. */
  private onceLoaded(act: () => void): void {
    if (this.isLoaded) this.safely(act);
    else this.waiting.push(act);
  }

  private inTime<T>(work: () => Promise<T>): Promise<T | undefined> {
    const working = this.loading.then(work).catch((error) => void this.log.once(textOf(error)));
    return within(this.settings.timeoutMs, working, () => undefined);
  }

  private safely<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.log.once(textOf(error));
      return undefined;
    }
  }
}

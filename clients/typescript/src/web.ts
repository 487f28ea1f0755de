import {
  ErrorCode,
  type EvaluationContext,
  type JsonValue,
  OpenFeatureEventEmitter,
  type Provider,
  ProviderEvents,
  type ResolutionDetails,
  type TrackingEventDetails,
} from "@openfeature/web-sdk";
import type { Sortition } from "./client.js";
import type { Read } from "./options.js";
import { resolutionOf, trackedOf } from "./resolution.js";
import { isAnonymous, later, refreshDelay } from "./support.js";

/** For `@openfeature/web-sdk`. Setting a targeting key logs in, and removing it logs out. */
export class SortitionProvider implements Provider {
  readonly runsOn = "client";
  readonly metadata = { name: "sortition" };
  readonly events = new OpenFeatureEventEmitter();
  private context: EvaluationContext = {};
  private timer?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    private readonly sortition: Sortition,
    private readonly refreshMs = 30_000,
  ) {}

  async initialize(context: EvaluationContext = {}): Promise<void> {
    await this.onContextChange({}, context);
  }

  async onContextChange(_before: EvaluationContext, context: EvaluationContext): Promise<void> {
    const user = userIn(context);
    if (user) await this.sortition.identify(user);
    else if (await this.wasLoggedIn()) await this.sortition.logOut();
    this.context = context;
    await this.sortition.prefetch(readOf(context));
    this.refreshLater();
  }

  resolveBooleanEvaluation(flag: string, fallback: boolean, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveStringEvaluation(flag: string, fallback: string, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveNumberEvaluation(flag: string, fallback: number, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveObjectEvaluation<T extends JsonValue>(
    flag: string,
    fallback: T,
    context: EvaluationContext,
  ) {
    return this.resolve(flag, fallback, context);
  }

  track(name: string, context: EvaluationContext, details: TrackingEventDetails): void {
    this.sortition.track(name, { ...trackedOf(details), unitId: readOf(context).unitId });
  }

  onClose(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    return this.sortition.close();
  }

  /** Every logout makes a new visitor, so a visitor's own change of context must not be one. */
  private async wasLoggedIn(): Promise<boolean> {
    await this.sortition.anonymousId();
    return Boolean(userIn(this.context) ?? this.sortition.person()?.userId);
  }

  private resolve<T>(flag: string, fallback: T, context: EvaluationContext): ResolutionDetails<T> {
    const answer = this.sortition.last(flag, readOf(context));
    const { error, ...details } = resolutionOf(answer, fallback);
    if (details.variant) this.sortition.expose(flag, answer, readOf(context));
    // All that is served was fetched ahead, so a flag with no answer is none that we know.
    const isUnknown = error === "GENERAL" && !this.sortition.undecided().includes(flag);
    return { ...details, errorCode: error && ErrorCode[isUnknown ? "FLAG_NOT_FOUND" : error] };
  }

  private refreshLater(): void {
    if (this.isClosed) return;
    clearTimeout(this.timer);
    this.timer = later(refreshDelay(this.refreshMs, this.sortition.undecided()), async () => {
      if (!globalThis.document?.hidden) {
        const isWhole = await this.sortition.prefetch(readOf(this.context));
        const hasFlags = isWhole || this.sortition.undecided().length > 0;
        if (hasFlags) this.events.emit(ProviderEvents.ConfigurationChanged);
      }
      this.refreshLater();
    });
  }
}

function userIn({ targetingKey }: EvaluationContext): string | undefined {
  return targetingKey && !isAnonymous(targetingKey) ? targetingKey : undefined;
}

/** An app may bring an anonymous id of its own. */
function readOf(context: EvaluationContext): Read {
  return { context, unitId: userIn(context) ? undefined : context.targetingKey || undefined };
}

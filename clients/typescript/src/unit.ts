import type { Answer } from "./cache.js";
import type { Sortition } from "./client.js";
import type { Context } from "./contexts.js";
import type { Tracked } from "./options.js";

/** These are a unit's answers by experiment, as plain data that a server can pass to a page. */
export interface UnitAnswers {
  unitId: string;
  answers: Record<string, Answer>;
}

/** Speaks for one unit, such as the user of one request. `Sortition.forUnit` makes it. */
export class Unit {
  constructor(
    private readonly client: Sortition,
    private readonly read: { unitId: string | number; context?: Context },
  ) {}

  variant(experiment: string, fallback: string): Promise<string> {
    return this.client.variant(experiment, fallback, this.read);
  }

  value<T>(experiment: string, fallback: T): Promise<T> {
    return this.client.value(experiment, fallback, this.read);
  }

  peek(experiment: string): Promise<Answer> {
    return this.client.peek(experiment, this.read);
  }

  prefetch(): Promise<boolean> {
    return this.client.prefetch(this.read);
  }

  last(experiment: string): Answer {
    return this.client.last(experiment, this.read);
  }

  expose(experiment: string, answer: Answer): void {
    this.client.expose(experiment, answer, this.read);
  }

  track(name: string, tracked?: Omit<Tracked, "unitId">): void {
    const unitType = tracked?.unitType ?? (this.read.context?.unit_type as string | undefined);
    this.client.track(name, { ...tracked, unitType, unitId: this.read.unitId });
  }

  /** Links a visitor's anonymous id to this user. It is safe to repeat. */
  link(anonymousId: string): Promise<boolean> {
    return this.client.link(anonymousId, this.read.unitId);
  }

  /** Gets the answers from which React's provider can start. It records no exposure. */
  async answers(...experiments: string[]): Promise<UnitAnswers> {
    const entries = experiments.map(async (experiment) => {
      const { reason, variant, experimentId } = await this.peek(experiment);
      // The config stays on the server, and Next.js cannot pass on a field that is undefined.
      return [
        experiment,
        { reason, ...(variant && { variant }), ...(experimentId && { experimentId }) },
      ];
    });
    const answers = Object.fromEntries(await Promise.all(entries));
    return { unitId: String(this.read.unitId), answers };
  }
}

import type { Answer, Served } from "./cache.js";
import { Sortition } from "./client.js";
import type { Options } from "./options.js";
import type { Entry, Item } from "./queue.js";
import { copyOf } from "./support.js";

/**
 * This client is for an app's own tests, and needs no server. It gives every unit the variant in
 * `variants` and the value in `values`, by experiment. `setFlag` adds a flag.
 */
export class FakeSortition extends Sortition {
  readonly exposures: Item[] = [];
  readonly events: Item[] = [];
  /** This has the user to whom each anonymous id was linked. */
  readonly links: Record<string, string> = {};
  private readonly variants: Map<string, string>;
  private readonly values: Map<string, unknown>;
  private readonly flags = new Map<string, unknown>();

  constructor(
    variants: Record<string, string> = {},
    values: Record<string, unknown> = {},
    options: Pick<Options, "context" | "attributes" | "onDrop" | "onError"> = {},
  ) {
    const { context, attributes, onDrop, onError } = options;
    super("", { context, attributes, onDrop, onError, storage: null, isCrawler: false });
    this.variants = new Map(Object.entries(variants));
    this.values = new Map(Object.entries(values));
  }

  /** Changes an experiment's answer, and tells the subscribers, such as React's components. */
  set(experiment: string, variant: string, value: unknown = variant): void {
    this.variants.set(experiment, variant);
    this.values.set(experiment, value);
    this.notify();
  }

  /** Gives a flag its value, which records no exposure, and tells the subscribers. */
  setFlag(name: string, value: unknown): void {
    this.flags.set(name, value);
    this.notify();
  }

  override last(experiment: string, _read?: unknown): Answer {
    if (this.flags.has(experiment)) {
      return { reason: "STATIC", variant: "default", value: copyOf(this.flags.get(experiment)) };
    }
    const hasValue = this.values.has(experiment);
    const variant = this.variants.get(experiment) ?? (hasValue ? "fixed" : undefined);
    if (variant === undefined) return { reason: "NOT_FOUND" };
    const value = hasValue ? copyOf(this.values.get(experiment)) : variant;
    return { reason: "SPLIT", variant, value };
  }

  override async prefetch(_read?: unknown): Promise<boolean> {
    return true;
  }

  override identify(userId: string | number): Promise<boolean> {
    this.identity.logIn(String(userId));
    this.identity.store.become({ ...this.identity.store.now, isLinked: true });
    return this.link(this.identity.anonymousId, userId);
  }

  override async link(anonymousId: string, userId: string | number): Promise<boolean> {
    this.links[anonymousId] = String(userId);
    return true;
  }

  override async enroll(): Promise<boolean> {
    return true;
  }

  protected override async fetch(experiment: string): Promise<Served> {
    return { answer: this.last(experiment), isExposed: false };
  }

  protected override enqueue({ kind, item }: Entry): boolean {
    this[kind].push(item);
    return true;
  }
}

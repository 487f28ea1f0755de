import { BackOff, causeOf, type Gateway, post, type Reply } from "./service.js";
import type { Shelf } from "./storage.js";
import { Recent } from "./support.js";

export type Context = Record<string, unknown>;

/** With no `variant`, use your default. `value` is the variant's value as a flag. */
export interface Answer {
  /** TARGETING_MATCH is an override, and STATIC a winner. */
  reason: "SPLIT" | "TARGETING_MATCH" | "STATIC" | "DISABLED" | "NOT_FOUND" | "ERROR";
  variant?: string;
  value?: unknown;
}

/** `request` is what was asked, and `at` when. */
interface Known {
  answer: Answer;
  request: string;
  at: number;
}

const FLAGS = "/ofrep/v1/evaluate/flags";

/** What the service says of a unit, or last said. */
export class Answers {
  readonly backOff: BackOff;
  private readonly known: Recent<Known>;

  constructor(
    private readonly shelf: Shelf,
    private readonly limits: { timeoutMs: number; maxAgeMs: number; maxAnswers: number },
    private readonly onError: (problem: string) => void,
  ) {
    this.known = new Recent(limits.maxAnswers);
    this.backOff = new BackOff(2000, (cause) => onError(`could not get variants: ${cause}`));
  }

  async load(): Promise<void> {
    const stored = await this.shelf.read("answers");
    for (const entry of Array.isArray(stored) ? stored : []) {
      if (entry?.[1]?.answer) this.known.set(entry[0], entry[1]);
    }
  }

  last(experiment: string, unitId: string): Answer | undefined {
    return this.known.get(keyOf(unitId, experiment))?.answer;
  }

  async fetch(to: Gateway, experiment: string, unitId: string, context: Context): Promise<void> {
    const [key, request] = [keyOf(unitId, experiment), requestOf(unitId, context)];
    const known = this.known.get(key);
    const age = Date.now() - (known?.at ?? 0);
    if (known?.request === request && age >= 0 && age < this.limits.maxAgeMs) return;
    const { status, body } = await this.ask(
      to,
      `${FLAGS}/${encodeURIComponent(experiment)}`,
      request,
    );
    if (status === 200 && body.reason) this.keep(key, body, request);
    if (body?.errorCode === "FLAG_NOT_FOUND") this.keep(key, { reason: "NOT_FOUND" }, request);
  }

  async fetchAll(to: Gateway, unitId: string, context: Context): Promise<boolean> {
    const request = requestOf(unitId, context);
    const { status, body } = await this.ask(to, FLAGS, request);
    if (status !== 200 || !Array.isArray(body.flags)) return false;
    // One that is paused or archived is left out of the reply.
    for (const key of [...this.known.keys()].filter((key) => key.startsWith(keyOf(unitId, "")))) {
      this.keep(key, { reason: "DISABLED" }, "");
    }
    for (const flag of body.flags) this.keep(keyOf(unitId, flag.key), flag, request);
    return true;
  }

  clear(): void {
    this.known.clear();
    this.shelf.update("answers", () => []);
  }

  private keep(key: string, { reason, variant, value }: Answer, request: string): void {
    const answer = { reason: reason ?? "ERROR", variant: variant || undefined, value };
    this.known.set(key, { answer, request, at: Date.now() });
    this.shelf.update("answers", () => [...this.known]);
  }

  private async ask(to: Gateway, path: string, request: string): Promise<Reply> {
    if (Date.now() < this.backOff.until) return { status: 0 };
    const reply = await post(to, path, request, this.limits.timeoutMs);
    // Any other 404 means a wrong address.
    if (reply.status === 200 || reply.body?.errorCode === "FLAG_NOT_FOUND")
      this.backOff.succeeded();
    else if ([400, 403, 413].includes(reply.status)) this.onError(`refused: ${causeOf(reply)}`);
    else this.backOff.failed(reply);
    return reply;
  }
}

function keyOf(unitId: string, experiment: string): string {
  return `${unitId}\n${experiment}`;
}

function requestOf(unitId: string, context: Context): string {
  return JSON.stringify({ context: { ...context, targetingKey: unitId } });
}

import { type Context, isSame, plainContext, requestOf } from "./contexts.js";
import type { Shelf } from "./storage.js";
import { bytesOf } from "./support.js";

/** With no `variant`, use your default. `value` is the variant's value as a flag. */
export interface Answer {
  /** TARGETING_MATCH is an override or a flag's rule, and STATIC a winner or a flag's default. */
  reason: "SPLIT" | "TARGETING_MATCH" | "STATIC" | "DISABLED" | "NOT_FOUND" | "ERROR";
  variant?: string;
  value?: unknown;
  /** The exposure is sent under this id, because another experiment may later take the name. */
  experimentId?: string;
}

/** `isExposed` spares a repeated read the search for its exposure. */
export interface Served {
  answer: Answer;
  isExposed: boolean;
}

/** Each request takes a ticket, which is a rising number, before it is sent. */
export interface Asked {
  unitId: string;
  context: Context;
  ticket: number;
}

interface Known extends Served {
  unitId: string;
  experiment: string;
  /** The answer was given for each of these, and the newest is first. */
  contexts: Context[];
  ticket: number;
  at: number;
}

interface OfUnit {
  answers: Map<string, Known>;
  prefetchTicket: number;
}

const CONTEXTS_PER_ANSWER = 8;
// Android's AsyncStorage cannot read an entry of more than about 2 MB.
const MOST_STORED_BYTES = 1_500_000;

/**
 * Keeps one answer for each unit and experiment. A unit that one context admits keeps its variant
 * under every other, so a different answer replaces the earlier one for all contexts.
 *
 * Tickets keep a slow reply from replacing a newer one, from counting as fresh after `expireAll`,
 * and from being kept after `clear`.
 */
export class Cache {
  reads = 0;
  private readonly units = new Map<string, OfUnit>();
  private readonly oldestFirst = new Set<Known>();
  private tickets = 0;
  private expiredBefore = 0;
  private clearedBefore = 0;

  constructor(
    private readonly shelf: Shelf,
    private readonly limits: { maxAgeMs: number; maxAnswers: number },
    private readonly onChange: () => void,
  ) {}

  async load(): Promise<void> {
    const stored = await this.shelf.read("answers");
    for (const entry of Array.isArray(stored) ? stored : []) {
      if (typeof entry?.[0] !== "string" || !entry[1]?.answer) continue;
      const [unitId = "", experiment = ""] = entry[0].split("\n");
      const { answer, request, at } = entry[1];
      if (this.known(experiment, unitId)) continue;
      const contexts = contextsIn(request);
      this.add({ answer, isExposed: false, unitId, experiment, contexts, ticket: 0, at });
    }
  }

  ticket(): number {
    return ++this.tickets;
  }

  /** Returns the answer if it can save a request. */
  fresh(experiment: string, unitId: string, context: Context): Served | undefined {
    this.reads++;
    const known = this.known(experiment, unitId);
    if (!known || !this.isFresh(known)) return undefined;
    for (const each of known.contexts) if (isSame(each, context, "targetingKey")) return known;
    return undefined;
  }

  last(experiment: string, unitId: string): Answer | undefined {
    return this.known(experiment, unitId)?.answer;
  }

  put(asked: Asked, experiment: string, answer: Answer): void {
    this.keep(asked, experiment, answer, [asked.context]);
    this.changed();
  }

  /**
   * Takes the reply to a prefetch, which leaves out any experiment that is paused or archived.
   * An undecided experiment keeps its answer, which can no longer save a request.
   */
  putAll(asked: Asked, answers: Map<string, Answer>, undecided: Set<string>): void {
    const before = this.units.get(asked.unitId);
    if (before && before.prefetchTicket > asked.ticket) return;
    for (const [experiment, known] of [...(before?.answers ?? [])]) {
      if (answers.has(experiment)) continue;
      if (!undecided.has(experiment)) this.keep(asked, experiment, { reason: "DISABLED" }, []);
      else if (known.ticket < asked.ticket) known.contexts = [];
    }
    for (const [experiment, answer] of answers) {
      this.keep(asked, experiment, answer, [asked.context]);
    }
    const unit = this.units.get(asked.unitId);
    if (unit) unit.prefetchTicket = asked.ticket;
    this.changed();
  }

  /** Has every answer asked for again. They still serve while the service is unreachable. */
  expireAll(): void {
    this.expiredBefore = this.ticket();
  }

  clear(): void {
    this.clearedBefore = this.ticket();
    this.units.clear();
    this.oldestFirst.clear();
    this.changed();
  }

  private known(experiment: string, unitId: string): Known | undefined {
    return this.units.get(unitId)?.answers.get(experiment);
  }

  private isFresh({ ticket, at }: Known): boolean {
    const age = Date.now() - at;
    return ticket >= this.expiredBefore && age >= 0 && age < this.limits.maxAgeMs;
  }

  private keep(asked: Asked, experiment: string, answer: Answer, contexts: Context[]): void {
    const { unitId, ticket, context } = asked;
    const old = this.known(experiment, unitId);
    if (ticket < this.clearedBefore || (old && old.ticket > ticket)) return;
    const known = {
      answer,
      isExposed: false,
      unitId,
      experiment,
      contexts,
      ticket,
      at: Date.now(),
    };
    const isRepeat = old?.contexts.some((each) => isSame(each, context));
    if (old && !isRepeat && this.isFresh(old) && isSame(old.answer, answer)) {
      known.contexts = [...contexts, ...old.contexts].slice(0, CONTEXTS_PER_ANSWER);
      known.at = old.at;
    }
    if (old) this.oldestFirst.delete(old);
    this.add(known);
  }

  private add(known: Known): void {
    const unit = this.units.get(known.unitId) ?? { answers: new Map(), prefetchTicket: 0 };
    this.units.set(known.unitId, unit);
    unit.answers.set(known.experiment, known);
    this.oldestFirst.add(known);
    if (this.oldestFirst.size > Math.max(this.limits.maxAnswers, 1)) this.removeOldest();
  }

  private removeOldest(): void {
    const oldest = this.oldestFirst.values().next().value as Known;
    const answers = this.units.get(oldest.unitId)?.answers;
    this.oldestFirst.delete(oldest);
    answers?.delete(oldest.experiment);
    if (!answers?.size) this.units.delete(oldest.unitId);
  }

  private changed(): void {
    this.shelf.update("answers", () => this.newestThatFit());
    this.onChange();
  }

  /** Earlier releases read and write this form too. */
  private newestThatFit(): unknown[] {
    const entries: unknown[] = [];
    let bytes = 0;
    for (const known of [...this.oldestFirst].reverse()) {
      const { unitId, experiment, answer, contexts, at } = known;
      const request = contexts[0] ? requestOf(unitId, contexts[0]) : "";
      const entry = [`${unitId}\n${experiment}`, { answer, request, at }];
      bytes += bytesOf(JSON.stringify(entry));
      if (bytes > MOST_STORED_BYTES) break;
      entries.push(entry);
    }
    return entries.reverse();
  }
}

function contextsIn(request: string): Context[] {
  try {
    return [plainContext(JSON.parse(request).context)];
  } catch {
    return [];
  }
}

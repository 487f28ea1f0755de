import type { Answer, Cache } from "./cache.js";
import { type Context, plainContext, requestOf } from "./contexts.js";
import type { Log } from "./log.js";
import { BackOff, causeOf, post, type Reply, type Way } from "./service.js";

/** This says whom a request is about, and by which way it goes. */
export interface Question {
  way: Way;
  unitId: string;
  context: Context;
}

interface Flag extends Partial<Answer> {
  key: string;
  errorCode?: string;
  metadata?: { experiment_id?: string };
}

const FLAGS = "/ofrep/v1/evaluate/flags";

/** Asks the service for a unit's answers, and puts them in the cache. */
export class Answers {
  readonly backOff: BackOff;
  /** The newest reply to a prefetch left these experiments undecided, as the store was down. */
  undecided = { names: [] as string[], ticket: 0 };
  private readonly flags = new Set<string>();
  private lastFailure = 0;

  constructor(
    private readonly cache: Cache,
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {
    this.backOff = new BackOff(2000, (cause) => log.error(`could not get variants: ${cause}`));
  }

  /** Returns undefined if the service gives no answer. */
  async fetch(experiment: string, question: Question): Promise<Answer | undefined> {
    const { way, unitId } = question;
    const context = plainContext(question.context);
    const fresh = this.cache.fresh(experiment, unitId, context);
    if (fresh) return fresh.answer;
    const asked = { unitId, context, ticket: this.cache.ticket() };
    const path = `${FLAGS}/${encodeURIComponent(experiment)}`;
    const reply = await this.ask(way, path, requestOf(unitId, context), experiment);
    if (isUnknownFlag(reply)) {
      this.log.once(`there is no experiment or flag "${experiment}", so its fallback is used`);
    } else if (reply.status !== 200 || !reply.body.reason) {
      return undefined;
    }
    const answer: Answer = isUnknownFlag(reply) ? { reason: "NOT_FOUND" } : answerIn(reply.body);
    this.noteIfFlag(experiment, answer);
    this.cache.put(asked, experiment, answer);
    return answer;
  }

  async fetchAll(question: Question): Promise<boolean> {
    const { way, unitId } = question;
    const context = plainContext(question.context);
    const asked = { unitId, context, ticket: this.cache.ticket() };
    const path = `${FLAGS}?partial=true`;
    const { status, body } = await this.ask(way, path, requestOf(unitId, context), "prefetch");
    if (status !== 200 || !Array.isArray(body.flags)) return false;
    const answers = new Map<string, Answer>();
    const names: string[] = [];
    for (const flag of body.flags as Flag[]) {
      if (flag.errorCode === "GENERAL") names.push(flag.key);
      else answers.set(flag.key, answerIn(flag));
    }
    for (const [name, answer] of answers) this.noteIfFlag(name, answer);
    if (asked.ticket > this.undecided.ticket) this.undecided = { names, ticket: asked.ticket };
    this.cache.putAll(asked, answers, new Set(names));
    return names.length === 0;
  }

  private noteIfFlag(name: string, answer: Answer): void {
    const isByRule = answer.reason === "STATIC" || answer.reason === "TARGETING_MATCH";
    if (isByRule && !answer.experimentId) this.flags.add(name);
  }

  private async ask(way: Way, path: string, request: string, name: string): Promise<Reply> {
    // A service that answers 503 may have lost only its store, which a flag does not need.
    const mayWork = this.lastFailure === 503 && this.flags.has(name);
    if (Date.now() < this.backOff.until && !mayWork) return { status: 0 };
    const reply = await post(way, path, request, this.timeoutMs);
    if (reply.status === 200 || isUnknownFlag(reply)) {
      if (!mayWork) this.backOff.succeeded();
    } else if ([400, 403, 413].includes(reply.status)) {
      this.log.once(`the service refused a request for "${name}"`, causeOf(reply));
    } else {
      this.lastFailure = reply.status;
      this.backOff.failed(reply);
    }
    return reply;
  }
}

/** Any other 404 means a wrong address. */
function isUnknownFlag(reply: Reply): boolean {
  return reply.body?.errorCode === "FLAG_NOT_FOUND";
}

function answerIn({ reason = "ERROR", variant, value, metadata }: Flag): Answer {
  const experimentId = metadata?.experiment_id;
  return { reason, variant: variant || undefined, value, ...(experimentId && { experimentId }) };
}

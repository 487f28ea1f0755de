import type { Answer } from "./cache.js";
import { attributesOf, type Context, writable } from "./contexts.js";
import { textOf } from "./log.js";
import type { Settings, Tracked } from "./options.js";
import type { Entry } from "./queue.js";
import { Recent, randomId } from "./support.js";

/** Makes exposures and events into entries for the queue. It records nothing for a crawler. */
export class Recorder {
  private readonly exposed: Recent<true>;

  constructor(
    private readonly add: (entry: Entry) => boolean,
    private readonly isUnsaved: (unitId: string) => boolean,
    private readonly settings: Settings,
    private readonly attributes: string[] | undefined,
  ) {
    this.exposed = new Recent(settings.maxAnswers);
  }

  /** Returns false if the exposure is still to be recorded, because the queue had no room. */
  expose(experiment: string, answer: Answer, unitId: string, context: Context): boolean {
    const { reason, variant, experimentId } = answer;
    const key = `${unitId}\n${experimentId ?? experiment}\n${variant}`;
    if (reason !== "SPLIT" || this.settings.isCrawler || this.exposed.has(key)) return true;
    const attributes = attributesOf(context, this.attributes);
    const item = { unit_id: unitId, occurred_at: now(), experiment, variant, attributes };
    if (this.isUnsaved(unitId)) {
      const why = "the anonymous id could not be stored, so each visit would count as a new unit";
      this.settings.onDrop({ item, why });
    } else if (!this.add({ kind: "exposures", item, experimentId })) {
      return false;
    }
    this.exposed.set(key, true);
    return true;
  }

  /** Gives an event its id and time, and returns a function that queues it for a unit. */
  event(name: string, tracked: Tracked): (unitId: string) => void {
    const { unitType, value, id, properties } = tracked;
    const item = { occurred_at: now(), name, id, unit_type: unitType, value, properties };
    try {
      item.id = String(id ?? randomId());
      const isUsable = value == null || typeof value === "string" || Number.isFinite(value);
      if (!isUsable) throw new TypeError("value is not finite");
      const copy = this.copyOf(item);
      return (unit_id) => {
        if (!this.settings.isCrawler) this.add({ kind: "events", item: { ...copy, unit_id } });
      };
    } catch (error) {
      this.settings.onDrop({ item, why: `it cannot be written as JSON: ${textOf(error)}` });
      return () => {};
    }
  }

  /** Copies an event as JSON, in such a way that no property costs it. */
  private copyOf(item: { name: string; properties?: Context }) {
    try {
      return JSON.parse(JSON.stringify(item));
    } catch {
      const tell = (cause: string) => this.settings.log.notice(item.name, cause);
      const properties = writable(item.properties ?? {}, tell);
      return JSON.parse(JSON.stringify({ ...item, properties }));
    }
  }
}

function now(): string {
  return new Date().toISOString();
}

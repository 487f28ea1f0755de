import { Recent } from "./support.js";

const MOST_NAMES = 1000;

/** Tells the app about problems. */
export class Log {
  private readonly logged = new Recent<true>(MOST_NAMES);

  constructor(readonly error: (problem: string) => void) {}

  /** Logs a problem once, however often the app's code meets it. The cause may differ. */
  once(problem: string, cause?: unknown): void {
    if (this.logged.has(problem)) return;
    this.logged.set(problem, true);
    this.error(cause === undefined ? problem : `${problem}: ${textOf(cause)}`);
  }

  /** Says that a part of an event or an exposure was left out, once for each name. */
  notice(name: unknown, cause: string): void {
    this.once(`"${name}" was recorded, but not all of it`, cause);
  }
}

/** The app may throw anything, and not everything can be made into text. */
export function textOf(cause: unknown): string {
  try {
    return cause instanceof Error ? cause.message : String(cause);
  } catch {
    return "an unknown error";
  }
}

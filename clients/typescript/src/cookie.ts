import type { Log } from "./log.js";
import { isAnonymous } from "./support.js";

const NAME = "sortition_anonymous_id";
// Chrome keeps no cookie for longer than this.
const LIFE_SECONDS = 400 * 86_400;

/** Keeps the anonymous id in a cookie, which a domain shares with all its subdomains. */
export class IdCookie {
  constructor(
    private readonly domain: string,
    private readonly log: Log,
  ) {}

  read(): string | undefined {
    try {
      const pairs = document.cookie.split("; ").map((pair) => pair.split("="));
      return pairs.find(([name, id = ""]) => name === NAME && isAnonymous(id))?.[1];
    } catch {
      return undefined; // A sandboxed frame may not even look.
    }
  }

  /** Returns whether the id is now in the cookie. A browser refuses a cookie in silence. */
  write(anonymousId: string): boolean {
    const problem = `the cookie for ${this.domain} cannot be written`;
    try {
      const scope = `Domain=${this.domain}; Path=/; Max-Age=${LIFE_SECONDS}; SameSite=Lax`;
      const secure = location.protocol === "https:" ? "; Secure" : "";
      // biome-ignore lint/suspicious/noDocumentCookie: older browsers have no Cookie Store API.
      document.cookie = `${NAME}=${anonymousId}; ${scope}${secure}`;
    } catch (error) {
      this.log.once(problem, error);
    }
    const isWritten = this.read() === anonymousId;
    if (!isWritten) this.log.once(problem);
    return isWritten;
  }
}

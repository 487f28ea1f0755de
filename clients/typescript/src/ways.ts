import { claimsOf } from "./claims.js";
import type { Options } from "./options.js";
import type { Way } from "./service.js";
import { isAnonymous } from "./support.js";

/** Knows with which address and credentials the client may speak for each unit. */
export class Ways {
  readonly service: Way;
  private latest?: { userId: string; way: Way };

  constructor(
    url: string,
    private readonly options: Options,
  ) {
    const secret = options.publicKey ?? options.token;
    const headers: Record<string, string> = secret ? { "X-API-Key": secret } : {};
    this.service = { url, headers: () => headers };
  }

  get canSpeakForUsers(): boolean {
    const { gateway, userToken, publicKey } = this.options;
    return Boolean(gateway || userToken) || !publicKey;
  }

  /** Undefined for a user who is not the one who is logged in. */
  forUnit(unitId: string, loggedIn: string | undefined): Way | undefined {
    const { gateway, userToken, publicKey } = this.options;
    if (isAnonymous(unitId)) return this.service;
    if (gateway || userToken) return unitId === loggedIn ? this.forUser(unitId) : undefined;
    return publicKey ? undefined : this.service;
  }

  /** Returns the way that takes a user's own credentials, if the app has given one. */
  forUser(userId: string | undefined): Way | undefined {
    const { gateway, userToken } = this.options;
    if (!userToken) return gateway;
    if (userId === undefined) return undefined;
    if (this.latest?.userId !== userId) {
      this.latest = { userId, way: this.withTokenOf(userId, userToken) };
    }
    return this.latest.way;
  }

  /** The app may already have signed in someone else, so each token must name this user. */
  private withTokenOf(userId: string, userToken: () => string | Promise<string>): Way {
    const { gateway, userTokenClaim = "sub" } = this.options;
    let last: { headers: Record<string, string>; expiresAt: number } | undefined;
    return {
      url: gateway?.url ?? this.service.url,
      credentials: gateway?.credentials,
      lastHeaders: () => (last && Date.now() < last.expiresAt ? last.headers : undefined),
      headers: async () => {
        const token = await userToken();
        const claims = claimsOf(token);
        if (String(claims[userTokenClaim]) !== userId) {
          throw new Error(`the user token's "${userTokenClaim}" is not the user who is logged in`);
        }
        const headers = { ...(await gateway?.headers?.()), Authorization: `Bearer ${token}` };
        last = { headers, expiresAt: 1000 * Number(claims.exp) };
        return headers;
      },
    };
  }
}

import { sha256 } from "./sha256.js";
import { randomId } from "./support.js";

export interface Ids {
  anonymousId: string;
  userId?: string;
  isLinked?: boolean;
  /** The user was linked, and the anonymous id that the app has given since is not linked yet. */
  isRelinking?: boolean;
  /** The fingerprints of the ids that an id from the app has replaced since the last logout. */
  replaced?: string[];
  /** The fingerprints of the ids that may belong to an earlier user, and are never used again. */
  retired?: string[];
}

const VALID = /^anon_[\w-]{22,250}$/;

export function newAnonymousId(): string {
  return `anon_${randomId()}`;
}

/**
 * Returns the unit id for an `anonymousId` of Segment or RudderStack, as the service makes it.
 * Blank text gives none, because every visitor who had it would be the same unit.
 */
export function anonymousIdFor(text: string | null | undefined): string | undefined {
  if (typeof text !== "string" || !text.trim()) return undefined;
  return [text, `anon_${text}`].find((id) => VALID.test(id)) ?? `anon_${sha256(text)}`;
}

export function isRetired(ids: Ids, anonymousId: string): boolean {
  return ids.retired?.includes(fingerprint(anonymousId)) ?? false;
}

/** Makes the next visitor, who has a random id. */
export function loggedOut({ anonymousId, replaced = [], retired = [] }: Ids): Ids {
  const all = new Set([...retired, ...replaced, fingerprint(anonymousId)]);
  return { anonymousId: newAnonymousId(), retired: [...all] };
}

/** A user stays logged in, and the given id has yet to be linked to them. */
export function withAnonymousId(ids: Ids, given: string): Ids {
  const replaced = [...new Set([...(ids.replaced ?? []), fingerprint(ids.anonymousId)])];
  return { ...ids, anonymousId: given, isRelinking: ids.isLinked, replaced };
}

/** This is enough to recognize an id, so the storage need not keep those of earlier users. */
function fingerprint(id: string): string {
  return sha256(id).slice(0, 16);
}

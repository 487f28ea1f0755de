import { textOf } from "./log.js";

export type Context = Record<string, unknown>;

const MOST_ATTRIBUTES = 20;

/** Copies the context as the service will read it. If that fails, the error names the key. */
export function plainContext(context: Context): Context {
  const entries = Object.keys(context).flatMap((key) => {
    try {
      const text = key === "targetingKey" ? undefined : JSON.stringify(context[key]);
      return text === undefined ? [] : [[key, JSON.parse(text)]];
    } catch (error) {
      throw new Error(`the context's "${key}" cannot be written as JSON: ${textOf(error)}`);
    }
  });
  return Object.fromEntries(entries);
}

export function requestOf(unitId: string, context: Context): string {
  return JSON.stringify({ context: { ...context, targetingKey: unitId } });
}

/**
 * Says whether `given` equals `plain`, which came from JSON, without writing any JSON. A value that
 * JSON would change, such as a date, counts as different.
 */
export function isSame(plain: unknown, given: unknown, ignoredKey?: string): boolean {
  if (plain === given) return true;
  if (!isObject(plain) || !isObject(given) || given.toJSON !== undefined) return false;
  if (Array.isArray(plain) !== Array.isArray(given)) return false;
  let keys = 0;
  for (const key in given) {
    if (key === ignoredKey || given[key] === undefined) continue;
    if (!isSame(plain[key], given[key])) return false;
    keys++;
  }
  for (const key in plain) if (plain[key] !== undefined) keys--;
  return keys === 0;
}

/** Keeps only what the service accepts, or it would refuse the exposure. */
export function attributesOf(context: Context, wanted?: string[]): Context {
  const kept = Object.entries(context).filter(
    ([key, value]) =>
      (wanted?.includes(key) ?? key !== "targetingKey") &&
      isText(key, 128) &&
      key.trim() &&
      (isText(value, 255) || typeof value === "boolean" || Number.isFinite(value)),
  );
  return Object.fromEntries(kept.slice(0, MOST_ATTRIBUTES));
}

function isObject(value: unknown): value is Context {
  return typeof value === "object" && value !== null;
}

function isText(value: unknown, longest: number): boolean {
  return (
    typeof value === "string" && value.length <= longest && !/[\p{C}\u2028\u2029]/u.test(value)
  );
}

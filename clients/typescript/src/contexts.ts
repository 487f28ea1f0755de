import { textOf } from "./log.js";

export type Context = Record<string, unknown>;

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

/** Chooses what an exposure stores. An object may hold a whole profile, so it must be wanted. */
export function attributesOf(context: Context, wanted?: string[]): Context {
  const kept = Object.entries(context).filter(
    ([key, value]) =>
      (wanted?.includes(key) ?? key !== "targetingKey") &&
      (isObject(value)
        ? wanted && !Array.isArray(value)
        : typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)),
  );
  return writable(Object.fromEntries(kept), () => {});
}

/** Copies the properties that can be written as JSON, and reports each of the others. */
export function writable(properties: Context, onLeftOut: (cause: string) => void): Context {
  const asText = (_key: string, value: unknown) => (typeof value === "bigint" ? `${value}` : value);
  const entries = Object.keys(properties).flatMap((key) => {
    try {
      const text = JSON.stringify(properties[key], asText);
      return text === undefined ? [] : [[key, JSON.parse(text)]];
    } catch (error) {
      onLeftOut(`properties.${key}: ${textOf(error)}`);
      return [];
    }
  });
  return Object.fromEntries(entries);
}

function isObject(value: unknown): value is Context {
  return typeof value === "object" && value !== null;
}

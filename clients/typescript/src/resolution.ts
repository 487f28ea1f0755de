import type { Answer } from "./cache.js";
import type { Tracked } from "./options.js";

export interface Resolution<T> {
  value: T;
  reason: string;
  variant?: string;
  error?: "FLAG_NOT_FOUND" | "TYPE_MISMATCH" | "GENERAL";
}

/** An answer in OpenFeature's terms. It has a variant only if the app gets that variant's value. */
export function resolutionOf<T>({ reason, variant, value }: Answer, fallback: T): Resolution<T> {
  if (variant && typeof value === typeof fallback) return { value: value as T, reason, variant };
  if (reason === "DISABLED") return { value: fallback, reason };
  const error = variant ? "TYPE_MISMATCH" : reason === "NOT_FOUND" ? "FLAG_NOT_FOUND" : "GENERAL";
  return { value: fallback, reason: "ERROR", error };
}

/** `value` and `id` are the event's own, and the other details are its properties. */
export function trackedOf(details: Record<string, unknown> = {}): Tracked {
  const { value, id, ...properties } = details;
  return { value: value as number | undefined, id: id as string | undefined, properties };
}

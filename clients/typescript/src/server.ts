import {
  ErrorCode,
  type EvaluationContext,
  type JsonValue,
  type Provider,
  type ResolutionDetails,
  type TrackingEventDetails,
} from "@openfeature/server-sdk";
import type { Sortition } from "./client.js";
import { resolutionOf, trackedOf } from "./resolution.js";

/** For `@openfeature/server-sdk`. A flag is an experiment, and the targeting key is the unit's id. */
export class SortitionProvider implements Provider {
  readonly runsOn = "server";
  readonly metadata = { name: "sortition" };

  constructor(private readonly sortition: Sortition) {}

  resolveBooleanEvaluation(flag: string, fallback: boolean, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveStringEvaluation(flag: string, fallback: string, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveNumberEvaluation(flag: string, fallback: number, context: EvaluationContext) {
    return this.resolve(flag, fallback, context);
  }

  resolveObjectEvaluation<T extends JsonValue>(
    flag: string,
    fallback: T,
    context: EvaluationContext,
  ) {
    return this.resolve(flag, fallback, context);
  }

  track(name: string, context: EvaluationContext, details: TrackingEventDetails): void {
    const unitType = context.unit_type as string | undefined;
    this.sortition.track(name, {
      ...trackedOf(details),
      unitId: context.targetingKey ?? "",
      unitType,
    });
  }

  onClose(): Promise<void> {
    return this.sortition.close();
  }

  private async resolve<T>(
    flag: string,
    fallback: T,
    context: EvaluationContext,
  ): Promise<ResolutionDetails<T>> {
    if (!context.targetingKey) {
      return { value: fallback, reason: "ERROR", errorCode: ErrorCode.TARGETING_KEY_MISSING };
    }
    const read = { unitId: context.targetingKey, context };
    const answer = await this.sortition.peek(flag, read);
    const { error, ...details } = resolutionOf(answer, fallback);
    if (details.variant) this.sortition.expose(flag, answer, read);
    return { ...details, errorCode: error && ErrorCode[error] };
  }
}

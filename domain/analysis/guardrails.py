"""When a guardrail is known to be safe, and when it shows such harm that it pauses."""

from math import copysign, sqrt

from domain.analysis.direction import (
    by_converted_units,
    direction_of,
    has_few_units,
    sequential_z,
)
from domain.analysis.estimate import Estimate
from domain.analysis.looks import Look
from domain.measurement.metric import Better, Metric

ACTOR_PREFIX = "guardrail:"
PAUSE_ALPHA = 0.01


def is_within_margin(found: Estimate, margin: float, better: Better, z: float) -> bool:
    control, variant = found.control, found.variant
    if has_few_units(found) or not (control.values.converted or variant.values.converted):
        return False
    sign = 1 if better == "higher" else -1
    tolerated = 1 - sign * copysign(margin, control.mean)
    room = sign * (variant.mean - tolerated * control.mean)
    # A small arm with no event has no variance of its own, which shows nothing.
    share = control.values.units / found.units
    if_pooled = found.pooled_variance * (share + tolerated**2 * (1 - share))
    return room > z * sqrt(max(variant.variance + tolerated**2 * control.variance, if_pooled))


def shows_harm(found: Estimate, metric: Metric, look: Look, guardrails: int) -> bool:
    """It holds however often one looks, and needs more evidence than a verdict does."""
    comparisons = guardrails * look.treatments
    if metric.kind == "rate":
        direction = by_converted_units(found, comparisons)
        if direction == "too_early" and found.control.mean > 0.5:
            direction = by_converted_units(found, comparisons, or_not=True)
    else:
        z = sequential_z(found.units, PAUSE_ALPHA / comparisons, look.tuned_for)
        direction = direction_of(found, z, comparisons, unless_pooled="too_early")
    return direction == ("lower" if metric.better == "higher" else "higher")

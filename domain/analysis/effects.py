"""From an estimate to what a result says of it: its intervals and its verdict."""

from math import inf, isfinite, sqrt

from domain.analysis.estimate import Estimate
from domain.analysis.findings import Effect, Judgement
from domain.analysis.looks import Look
from domain.analysis.quantiles import Quantiles
from domain.measurement.metric import Better


def judge(
    found: Estimate | None, better: Better, look: Look, shared_by: int, *, is_invalid: bool
) -> Effect:
    if found is None:
        return Effect(verdict="invalid" if is_invalid else "too_early")
    z, direction = look.z_for(found, better, shared_by), look.direction(found, better, shared_by)
    verdict: Judgement
    if direction == "inconclusive" or direction == "too_early":
        verdict = direction
    else:
        verdict = "better" if direction == better else "worse"
    if found.quantiles:
        return _of_quantiles(found.quantiles, z, "invalid" if is_invalid else verdict)
    return Effect(
        found.difference,
        sqrt(found.variance),
        found.interval(z),
        *found.lift(z),
        found.variance_removed,
        "invalid" if is_invalid else verdict,
        control_near_zero=is_control_near_zero(found, z),
    )


def _of_quantiles(found: Quantiles, z: float, verdict: Judgement) -> Effect:
    (low, high), base = found.lift_bounds(z), found.control.value
    is_bounded = isfinite(low) and isfinite(high)
    return Effect(
        found.difference,
        base * (high - low) / (2 * z) if is_bounded else None,
        (base * low, base * high) if is_bounded else None,
        found.lift,
        (low, high) if is_bounded else None,
        0.0,
        verdict,
        control_near_zero=found.control.bounds(z)[0] == -inf,
    )


def is_control_near_zero(found: Estimate, z: float) -> bool:
    """Whether the control's own interval includes 0, which leaves a lift without meaning."""
    control = found.control
    return not control.unadjusted_mean or abs(control.mean) <= z * sqrt(control.variance)

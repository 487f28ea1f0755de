"""How many more days a running experiment needs, if units keep coming and the estimates hold."""

from datetime import timedelta
from math import ceil, sqrt

from domain.analysis.checks.inputs import CheckInputs
from domain.analysis.checks.timing import TOO_SOON
from domain.analysis.decision import blocking_checks
from domain.analysis.direction import MIN_UNITS
from domain.analysis.guardrails import is_within_margin
from domain.analysis.measured import MeasuredMetric
from domain.measurement.metric import gain_sign

LONGEST_ESTIMATE = 365
_DAY = timedelta(days=1)


def days_left(inputs: CheckInputs, index: int) -> int | None:
    """The days until the variant would ship, or until the experiment ends if that is sooner."""
    timeline = inputs.timeline
    if timeline.is_over or inputs.experiment.definition.status == "paused":
        return None
    end = timeline.stops_at
    until_the_end = ceil((end - timeline.as_of) / _DAY) if end else None
    to_ship = None if timeline.is_closed else _days_to_ship(inputs, index)
    return min(filter(None, (to_ship, until_the_end)), default=None)


def _days_to_ship(inputs: CheckInputs, index: int) -> int | None:
    elapsed, blocking = inputs.elapsed(index), blocking_checks(inputs.failed, inputs.variant(index))
    # The pace of less than a day says little, and waiting does not lift any other block.
    if elapsed is None or (elapsed < _DAY and not blocking) or set(blocking) - {TOO_SOON}:
        return None
    so_far = elapsed / _DAY
    deciding = [measured for measured in inputs.measured if measured.decides]
    soonest = max(1, ceil((inputs.analysis.min_days or 0) - so_far))
    for more in range(soonest, LONGEST_ESTIMATE + 1):
        if all(_is_clear(inputs, each, index, so_far, more) for each in deciding):
            return more
    return None


def _is_clear(
    inputs: CheckInputs, measured: MeasuredMetric, index: int, so_far: float, more: int
) -> bool:
    """Whether the metric would let the variant ship after so many more days."""
    found = measured.estimates[index]
    counted_days = so_far - measured.measure.wait / _DAY
    if not found or counted_days <= 0:
        return False
    growth = 1 + more / counted_days
    if min(found.control.values.units, found.variant.values.units) * growth < MIN_UNITS:
        return False
    # More units shrink the standard error, which is the same as a smaller z.
    z = inputs.looks[index].z(round(found.units * growth)) / sqrt(growth)
    better = measured.metric.better
    if measured.margin is not None:
        return is_within_margin(found, measured.margin, better, z)
    if found.quantiles and not found.quantiles.differ(z, is_higher=better == "higher"):
        return False
    return gain_sign(better) * found.difference > z * sqrt(found.variance)

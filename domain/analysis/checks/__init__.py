"""The checks that stand between a result and "ship". docs/reference/checks.md explains each.

A check is a pure function that yields what it finds wrong. Its message says what was seen, and
what to do about it.
"""

from msgspec.structs import replace

from domain.analysis.checks import bias, quantiles, setup, timing
from domain.analysis.checks.inputs import CheckInputs
from domain.analysis.findings import FailedCheck

CHECKS = (
    setup.events_expired,
    bias.cap_hides_harm,
    bias.uneven_logins,
    bias.mixed_currencies,
    bias.unknown_currency,
    bias.missing_values,
    bias.unordered_events,
    quantiles.dominant_units,
    quantiles.negative_quantile,
    setup.config_changed,
    timing.too_soon,
    # It comes after every check that can block, since it speaks only of a variant that ships.
    timing.under_a_week,
    bias.baseline_imbalance,
    timing.window_too_long,
    timing.unlikely_to_win,
    setup.changed_after_start,
    setup.event_never_seen,
    setup.events_before_exposures,
    setup.property_never_seen,
    setup.attribute_never_seen,
)


def run_checks(inputs: CheckInputs) -> list[FailedCheck]:
    failed: list[FailedCheck] = []
    for check in CHECKS:
        failed += check(replace(inputs, failed=tuple(failed)))
    return failed

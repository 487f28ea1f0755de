"""What an analysis says, as the API gives it and as it is stored. Add fields only with defaults."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from domain.analysis.estimate import Interval
from domain.experiments.analysis import MetricRole
from domain.measurement.metric import Better

Judgement = Literal["better", "worse", "inconclusive", "too_early", "invalid"]


class Effect(Struct, frozen=True):
    """Of a variant against the control.

    Only a guardrail has `within_margin`, `shows_harm` and `harm_bound`, which is the largest
    relative harm that is not ruled out. With `control_near_zero`, the control's own interval
    includes 0, so the difference says more than the lift does."""

    difference: float | None = None
    standard_error: float | None = None
    interval: Interval | None = None
    lift: float | None = None
    lift_interval: Interval | None = None
    variance_removed: float | None = None
    verdict: Judgement = "too_early"
    within_margin: bool | None = None
    shows_harm: bool | None = None
    harm_bound: float | None = None
    control_near_zero: bool = False


class VariantFinding(Struct, frozen=True):
    name: str
    units: int
    converted_units: int
    mean: float | None
    uncapped_mean: float | None
    comparison: Effect | None


class Segment(Struct, frozen=True):
    """With `missing`, it has the units that have no value, and its `value` is empty."""

    attribute: str
    value: str
    differs: bool
    variants: list[VariantFinding]
    missing: bool = False


class MetricFinding(Struct, frozen=True):
    """`units_waiting` do not count yet, because their window has not passed.
    Only a guardrail has a `margin`. With a `quantile`, each variant's `mean` is that quantile."""

    name: str
    role: MetricRole
    better: Better
    cap: float | None
    units_capped: int
    variants: list[VariantFinding]
    segments: list[Segment]
    units_waiting: int = 0
    margin: float | None = None
    title: str | None = None
    unit: str | None = None
    quantile: float | None = None


class FailedCheck(Struct, frozen=True):
    """What one check found. With no `metric` or no `variant`, it is about all of them.

    One that `blocks` keeps a variant from shipping, and never holds back a stop."""

    name: str
    blocks: bool
    metric: str | None
    variant: str | None
    message: str


class Decision(Struct, frozen=True):
    """`days_left` estimates how long a running experiment needs to come to a decision."""

    variant: str
    decision: Literal["invalid", "stop", "ship", "inconclusive", "continue"]
    why: str
    days_left: int | None = None


class Findings(Struct, frozen=True):
    """`events_expired`: some that it needed may have been deleted by then.

    `kept_at`: since then they are served as they were, because their events have expired.

    `at_completion`: the decisions as they were when the experiment was completed."""

    as_of: datetime
    final: bool
    changed_after_start: bool
    decisions: list[Decision]
    metrics: list[MetricFinding]
    events_expired: bool = False
    kept_at: datetime | None = None
    checks: list[FailedCheck] = []
    at_completion: list[Decision] | None = None

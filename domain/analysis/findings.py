"""What an analysis says, as the API gives it and as it is stored. Add fields only with defaults."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from domain.analysis.estimate import Interval
from domain.experiments.analysis import Role
from domain.measurement.metric import Better

Judgement = Literal["better", "worse", "inconclusive", "too_early", "invalid"]


class Effect(Struct, frozen=True):
    """Of a variant against the control. Only a guardrail has `within_margin` and `shows_harm`."""

    difference: float | None = None
    standard_error: float | None = None
    interval: Interval | None = None
    lift: float | None = None
    lift_interval: Interval | None = None
    variance_removed: float | None = None
    verdict: Judgement = "too_early"
    within_margin: bool | None = None
    shows_harm: bool | None = None


class VariantFinding(Struct, frozen=True):
    name: str
    units: int
    converted_units: int
    mean: float | None
    uncapped_mean: float | None
    comparison: Effect | None


class Segment(Struct, frozen=True):
    attribute: str
    value: str
    differs: bool
    variants: list[VariantFinding]


class MetricFinding(Struct, frozen=True):
    """`units_waiting` do not count yet, because their window has not passed."""

    name: str
    role: Role
    better: Better
    cap: float | None
    units_capped: int
    variants: list[VariantFinding]
    segments: list[Segment]
    units_waiting: int = 0


class Decision(Struct, frozen=True):
    variant: str
    decision: Literal["invalid", "stop", "ship", "inconclusive", "continue"]
    why: str


class Findings(Struct, frozen=True):
    """`events_expired`: some that it needed may have been deleted by then.

    `kept_at`: since then they are served as they were, because their events have expired."""

    as_of: datetime
    final: bool
    changed_after_start: bool
    decisions: list[Decision]
    metrics: list[MetricFinding]
    events_expired: bool = False
    kept_at: datetime | None = None

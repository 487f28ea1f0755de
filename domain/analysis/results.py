"""An experiment's results, as the API gives them and as they are stored."""

from datetime import datetime
from typing import Self

from msgspec import UNSET, Struct, UnsetType, json

from domain.analysis.comparison import Comparison
from domain.analysis.findings import Findings
from domain.analysis.rollout import RolloutProgress
from domain.analysis.sample_ratio import (
    SampleRatio,
)


class VariantUnits(Struct, frozen=True):
    name: str
    units: int


class Diagnostics(Struct, frozen=True):
    """A count is None where the store's adapter does not give it."""

    units_in_several_variants: int
    conversions_without_exposure: int
    conversions_before_exposure: int
    events_after_end: int
    allocation_changed: bool
    exposures_before_start: int | None
    units_in_closed_variants: int
    units_excluded: int | None
    key_conflicts: int | None
    paused_seconds: int
    exposures_without_assignment: int | None = None


class VariantResult(Struct, frozen=True):
    name: str
    converted_units: int
    conversion_rate: float | None
    mean: float | None
    comparison: Comparison | None
    rate_comparison: Comparison | None


class MetricResult(Struct, frozen=True):
    name: str
    variants: list[VariantResult]


class Results(Struct, frozen=True):
    experiment_id: str
    variants: list[VariantUnits]
    srm: SampleRatio
    diagnostics: Diagnostics
    # These are the implicit metrics, of the experiment's own conversions. They decide nothing.
    metrics: list[MetricResult]
    # The declared metrics, which read tracked events, and the decisions on them.
    analysis: Findings | None = None
    # It is absent unless the experiment is a roll-out.
    rollout: RolloutProgress | UnsetType = UNSET


class StoredResults(Struct, frozen=True):
    """`revision` is the experiment's, and `document` is the results in JSON."""

    experiment_id: str
    revision: int
    computed_at: datetime
    document: str

    @classmethod
    def of(cls, results: Results, revision: int, computed_at: datetime) -> Self:
        return cls(results.experiment_id, revision, computed_at, json.encode(results).decode())

    def read(self) -> Results:
        return json.decode(self.document, type=Results)

"""What the checks look at."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from msgspec import Struct

from domain.analysis.findings import FailedCheck, MetricFinding
from domain.analysis.looks import Look
from domain.analysis.measured import MeasuredMetric
from domain.analysis.timeline import Timeline
from domain.experiments.analysis import Analysis
from domain.experiments.experiment import Experiment


class StoreFacts(Struct, frozen=True):
    """What the stores know beside the sums.

    `converted_units` are those of the experiment's own conversions, by name. `event_names` are all
    that were ever tracked, or None if they are not known. `attribute_names` are those of some of
    the exposures. `expired_before` is set if retention may have deleted events that are needed.
    `last_seen` has the latest time of tracked events by name, where that was looked up.
    """

    first_exposed_at: datetime | None = None
    converted_units: Mapping[str, int] = {}
    event_names: Sequence[str] | None = None
    attribute_names: Sequence[str] = ()
    units_excluded: int | None = None
    expired_before: datetime | None = None
    last_seen: Mapping[str, datetime] = {}


class CheckInputs(Struct, frozen=True):
    """`measured` and `findings` have the same metrics, any primary first. `looks` are by the index
    of each treatment. `edits` name what changed after the start, and `is_config_edited` says
    whether a config did while it ran. `failed` is what the checks before have found."""

    experiment: Experiment
    analysis: Analysis
    timeline: Timeline
    measured: Sequence[MeasuredMetric]
    findings: Sequence[MetricFinding]
    looks: Mapping[int, Look]
    edits: Sequence[str]
    facts: StoreFacts
    failed: Sequence[FailedCheck] = ()
    is_config_edited: bool = False

    @property
    def control(self) -> str:
        return self.variant(0)

    def variant(self, index: int) -> str:
        return self.experiment.definition.variants[index].name

    def elapsed(self, index: int) -> timedelta | None:
        """How long this variant has been exposing units, from the first counted exposure on.

        One that got its share later than the start counts from then."""
        if not (since := self.facts.first_exposed_at):
            return None
        periods = self.experiment.lifetime.periods
        variant_id = self.experiment.definition.variants[index].id
        opened = next((period for period in periods if variant_id in period.buckets), None)
        if opened and opened is not periods[0]:
            since = max(since, opened.since)
        return max(self.timeline.exposures_until - since, timedelta())


Failures = Iterator[FailedCheck]

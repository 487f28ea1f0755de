"""What the store is asked for a result, and the sums that it answers with."""

from datetime import date, datetime

from msgspec import Struct

from domain.experiments.audit_summary import AuditSummary
from domain.experiments.experiment import Experiment


class ExposureScope(Struct, frozen=True):
    """Which events count.

    A unit's period is the number of `period_starts` at or before the time when it was assigned,
    or else exposed. Events dated after `until` are left out. So are the `excluded` units, and
    those exposed to any variant before `since`.
    """

    experiment_id: str
    period_starts: tuple[datetime, ...] = ()
    until: datetime | None = None
    excluded: tuple[str, ...] = ()
    since: datetime | None = None


class UnitCount(Struct, frozen=True):
    period: int
    variant_id: str
    units: int
    in_several_variants: int


class Converters(Struct, frozen=True):
    """The units with a counted conversion: their mean value, and the sums of the squares and
    cubes of their distances from it. `negative` counts those whose value is below 0."""

    metric: str
    period: int
    variant_id: str
    units: int
    mean: float
    squares: float
    cubes: float
    negative: int = 0


class Aggregates(Struct, frozen=True):
    """An experiment's unit counts and its own conversions, with no tracked events.

    All are from one moment. `metrics` includes those with no counted conversion.

    `key_conflicts` counts distinct conversions, and the other optional counts are of units. None
    means not known. `attribute_names` are those of a sample of the exposures, in order.
    """

    units: list[UnitCount]
    converters: list[Converters]
    metrics: list[str]
    conversions_without_exposure: int
    conversions_before_exposure: int
    events_after_end: int
    exposures_before_start: int | None = None
    units_excluded: int | None = None
    key_conflicts: int | None = None
    exposures_without_assignment: int | None = None
    attribute_names: tuple[str, ...] = ()

    def converted_units(self) -> dict[str, int]:
        """For each name of a conversion, how many units have one that counts."""
        units = dict.fromkeys(self.metrics, 0)
        for each in self.converters:
            units[each.metric] += each.units
        return units


class DailyExposures(Struct, frozen=True):
    day: date
    variant_id: str
    units: int


def scope_of(experiment: Experiment, audit: AuditSummary) -> ExposureScope:
    definition = experiment.definition
    return ExposureScope(
        experiment.id,
        tuple(period.since for period in experiment.lifetime.periods[1:]),
        experiment.ended_at,
        tuple({*audit.overridden, *definition.overrides, *definition.excluded}),
        definition.start_at,
    )

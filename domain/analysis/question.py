"""What the `events` slot is asked for an analysis, and what it answers with."""

from datetime import datetime, timedelta
from typing import Literal

from msgspec import Struct

from domain.analysis.aggregates import Scope
from domain.analysis.moments import Moments
from domain.measurement.events import Conversion
from domain.measurement.library import Library
from domain.measurement.metric import Cap, Metric
from domain.measurement.properties import Properties, as_text
from domain.measurement.tracked import RECEIPT

SEGMENT_VALUES = 20
# Smaller sums count as 0, because a database may refuse a product that underflows.
SMALLEST_SUM = 1e-60


class Figure(Struct, frozen=True):
    """One number for each unit: whether it had such events, how many, or the sum of their values.

    `where` has the texts that each property may have, `as_text`. With a `baseline`, the events
    are those of that long before the unit entered, but for any streamed after its exposure.
    Without, they are those from its exposure on, within the window and the scope's `until`.
    A percentile `cap` is of the sizes that are not 0, over all the units that count.
    """

    kind: Literal["rate", "count", "sum"]
    event: str
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    from_devices: bool = True
    cap: Cap | None = None
    baseline: timedelta | None = None


class Measure(Struct, frozen=True):
    """A unit counts once its whole `window` has passed. `figures` are in the order of `Moments`."""

    figures: tuple[Figure, ...]
    is_ratio: bool = False
    window: timedelta | None = None


class Question(Struct, frozen=True):
    """About the scope's units in these variants. `segments` are attributes.

    `TrackedEvents` always get a scope with an `until`, but `Cohorts` may get one without."""

    scope: Scope
    variant_ids: tuple[str, ...]
    unit_type: str
    measures: tuple[Measure, ...]
    segments: tuple[str, ...] = ()

    @property
    def event_names(self) -> list[str]:
        return sorted({figure.event for measure in self.measures for figure in measure.figures})

    @property
    def longest_baseline(self) -> timedelta:
        return max(f.baseline or timedelta() for measure in self.measures for f in measure.figures)

    @property
    def conversion_names(self) -> list[str]:
        """The experiment's own conversions of these names count as events with no properties."""
        return [name for name in self.event_names if name != RECEIPT]


class Member(Struct, frozen=True, gc=False):
    """One unit of a question. It entered when it was assigned or exposed, whichever was first.

    The events of its `anonymous_ids` are its own too, as `events_of_person` says.
    """

    unit_id: str
    variant_id: str
    period: int
    entered_at: datetime
    exposed_at: datetime
    attributes: Properties
    from_backends: list[Conversion]
    from_devices: list[Conversion]
    anonymous_ids: tuple[str, ...] = ()
    dated: bool = True


class UnitRow(Struct, frozen=True, gc=False):
    """`numbers` has each figure of each measure in turn, uncapped, and as far as it has got.

    `attributes` may be left empty if the question has no segments."""

    unit_id: str
    variant_id: str
    period: int
    exposed_at: datetime
    attributes: Properties
    numbers: list[float]


class Cell(Struct, frozen=True):
    """The units of one period and variant, and with an `attribute`, of one of its values.

    Only the commonest `SEGMENT_VALUES` have cells of their own, the first as text among equals.
    None stands for all others, and for no value. `uncapped` has the means of the value and of any
    denominator, and `units_capped` counts the units where the cap changed either.
    """

    period: int
    variant_id: str
    attribute: str | None
    value: str | None
    moments: Moments
    uncapped: tuple[float, ...]
    units_capped: int


class Sums(Struct, frozen=True):
    """For one measure: the cap on its value, and each cell that has units."""

    cap: float | None
    cells: list[Cell]


def measure_of(metric: Metric, library: Library) -> Measure:
    parts = parts_of(metric, library)
    covariates = (part for name in metric.covariates for part in parts_of(library[name], library))
    baselines = [figure_of(m, m.baseline_days) for m in (*parts, *covariates) if m.baseline_days]
    return Measure(
        (*(figure_of(part, None) for part in parts), *dict.fromkeys(baselines)),
        metric.kind == "ratio",
        _days(parts[0].window_days),
    )


def parts_of(metric: Metric, library: Library) -> list[Metric]:
    return [library[name] for name in metric.parts] or [metric]


def figure_of(metric: Metric, baseline_days: float | None) -> Figure:
    assert metric.kind != "ratio"
    where = tuple(
        (key, tuple(map(as_text, value if isinstance(value, list) else [value])))
        for key, value in metric.where.items()
    )
    from_devices, baseline = metric.senders == "any", _days(baseline_days)
    return Figure(metric.kind, metric.event or "", where, from_devices, metric.cap, baseline)


def _days(days: float | None) -> timedelta | None:
    return timedelta(days) if days else None

"""The implicit metrics: a sum and a rate for each name among an experiment's own conversions.

They have no cap, baseline or window, and read no tracked event. A conversion counts from the unit's
exposure on, or at any time if that exposure has no date. The store sums them while it counts the
units, so that both are of one moment.
"""

from math import fsum
from operator import attrgetter
from typing import Literal

from domain.analysis.aggregates import Aggregates, Converters
from domain.analysis.comparison import Comparison, compare
from domain.analysis.distributions import Distributions
from domain.analysis.measured import MeasuredMetric
from domain.analysis.moments import Moments, Sample
from domain.analysis.query import AggregateQuery, Cell, Figure, Measure, Member, Sums, UnitRow
from domain.analysis.sample_ratio import open_variants
from domain.experiments.experiment import Experiment
from domain.measurement.metric import Metric

Kind = Literal["sum", "rate"]


def implicit_measure(name: str, kind: Kind = "sum") -> Measure:
    return Measure((Figure(kind, name),))


def implicit_metrics(
    experiment: Experiment, aggregates: Aggregates, kind: Kind
) -> list[MeasuredMetric]:
    """Give the sum or the rate of each conversion, in order of name."""
    open_ids = open_variants(experiment)
    counts = [count for count in aggregates.units if count.variant_id in open_ids]
    converters = {(c.metric, c.period, c.variant_id): c for c in aggregates.converters}
    measured = []
    for name in sorted(aggregates.metrics):
        cells = []
        for count in counts:
            key = count.period, count.variant_id
            values = _sample(kind, count.units, converters.get((name, *key)))
            cells.append(Cell(*key, None, None, Moments(values), (values.mean,), 0))
        metric, measure = Metric(name=name, kind=kind, event=name), implicit_measure(name, kind)
        variants = experiment.definition.variants
        measured.append(
            MeasuredMetric(metric, "secondary", None, measure, Sums(None, cells), variants)
        )
    return measured


def comparisons_of(measured: MeasuredMetric, distributions: Distributions) -> list[Comparison]:
    """Compare each treatment with the control."""
    treatments = measured.by_period(measured.cells, attrgetter("moments")).values()
    return [
        compare([(a.values, b.values) for a, b in periods], len(treatments), distributions)
        for periods in treatments
    ]


def row_of_conversions(member: Member, query: AggregateQuery) -> UnitRow:
    """Sum one unit's conversions, for a query of implicit measures."""
    values: dict[str, list[float]] = {m.figures[0].event: [] for m in query.measures}
    until = query.scope.until
    for each in (*member.from_backends, *member.from_devices):
        is_early = member.dated and each.occurred_at < member.exposed_at
        if not is_early and not (until and each.occurred_at > until):
            values[each.metric].append(each.value)
    totals = [fsum(each) for each in values.values()]
    return UnitRow(member.unit_id, member.variant_id, member.period, member.exposed_at, {}, totals)


def _sample(kind: Kind, units: int, converters: Converters | None) -> Sample:
    """The units that did not convert count as 0."""
    if converters is None:
        return Sample(units)
    n = converters.units
    if kind == "rate":
        return Sample(n, n, 1.0) + Sample(units - n)
    values = Sample(
        n, n, converters.mean, converters.squares, converters.cubes, converters.negative
    )
    return values + Sample(units - n)

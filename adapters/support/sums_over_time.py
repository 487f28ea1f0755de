"""The sums of a query at many times, from its units' running totals.

Like `running_totals`, it is imported on first use only, and its work belongs in a thread.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from math import ceil

import numpy as np

from adapters.support.epoch import microseconds, time_of
from adapters.support.running_totals import Numbers, RunningTotals, UnitGroup, count, sample_of
from adapters.support.sums_sql import SumsSql
from domain.ports import (
    SMALLEST_SUM,
    AggregateQuery,
    Cap,
    Cell,
    CellDiagnostics,
    Figure,
    Measure,
    Moments,
    Sums,
)


def sums_at_times(
    sql: SumsSql, totals: RunningTotals, times: Sequence[datetime]
) -> list[list[Sums]]:
    """Give the sums of each measure at each time. `totals` has the rows of `sql` for the times."""
    groups = totals.finish()
    by_measure = [_of_measure(sql, each, totals, groups, times) for each in sql.query.measures]
    return [[sums[index] for sums in by_measure] for index in range(len(times))]


def last_counted(query: AggregateQuery, measure: Measure) -> int:
    """The latest exposure whose unit counts, in microseconds."""
    assert query.scope.until
    waited = microseconds(query.counts_until) - microseconds(measure.wait)
    return min(microseconds(query.scope.until), waited)


def _of_measure(
    sql: SumsSql,
    measure: Measure,
    totals: RunningTotals,
    groups: list[UnitGroup],
    times: Sequence[datetime],
) -> list[Sums]:
    def running(figure: Figure, column: int) -> Iterator[Numbers]:
        return (_figure(figure, each) for each in totals.column(column, len(times)))

    figures = [running(f, sql.figure_index(f, measure.window)) for f in measure.figures]
    unordered = [running(f, sql.unordered_index(f)) for f in measure.outcomes]
    first_exposure = min((int(group.starts[0]) for group in groups), default=None)
    answers = []
    for time in times:
        query = sql.query.as_of(time)
        assert query.scope.until
        last_exposure = microseconds(query.scope.until)
        counted = [(group, group.started_by(last_counted(query, measure))) for group in groups]
        columns = [next(each) for each in figures]
        is_unordered = np.any([next(each) != 0 for each in unordered], axis=0)
        caps = [
            _cap(figure.cap, [column[units] for _, units in counted])
            for figure, column in zip(measure.figures, columns, strict=True)
        ]
        cells = [
            _cell(
                measure,
                group.period,
                query.variant_ids[group.group],
                [column[units] for column in columns],
                caps,
                count(is_unordered[units]),
            )
            for group, units in counted
            if units.start < units.stop
        ]
        first_exposed_at = None
        if first_exposure is not None and first_exposure <= last_exposure:
            first_exposed_at = time_of(first_exposure)
        answers.append(Sums(caps[0], cells, first_exposed_at=first_exposed_at))
    return answers


def _figure(figure: Figure, totals: Numbers) -> Numbers:
    if figure.kind == "sum":
        return np.where(np.abs(totals) >= SMALLEST_SUM, totals, 0.0)
    return np.minimum(totals, 1.0) if figure.kind == "rate" else totals


def _cap(cap: Cap | None, of_each_cell: list[Numbers]) -> float | None:
    if cap is None or cap.percentile is None:
        return cap.value if cap else None
    numbers = np.concatenate([np.empty(0), *of_each_cell])
    sizes = np.abs(numbers.compress(numbers != 0))
    if not len(sizes):
        return None
    index = max(min(ceil(cap.percentile * len(sizes)), len(sizes) - 1), 1) - 1
    sizes.partition(index)
    return float(sizes[index])


def _cell(
    measure: Measure,
    period: int,
    variant_id: str,
    raw: list[Numbers],
    caps: list[float | None],
    unordered: int,
) -> Cell:
    outcomes = len(measure.outcomes)
    capped = [each.clip(-cap, cap) if cap else each for each, cap in zip(raw, caps, strict=True)]
    uncapped = tuple(float(column.mean()) for column in raw[:outcomes])
    units_capped = count(np.any([capped[i] != raw[i] for i in range(outcomes)], axis=0))
    with_baseline = tuple(map(count, raw[outcomes:]))
    diagnostics = CellDiagnostics(unordered=unordered, with_baseline=with_baseline)
    moments = _moments(capped, measure.is_ratio)
    return Cell(period, variant_id, None, None, moments, uncapped, units_capped, False, diagnostics)


def _moments(columns: list[Numbers], is_ratio: bool) -> Moments:
    means = [float(column.mean()) for column in columns]
    distances = [column - mean for column, mean in zip(columns, means, strict=True)]
    products = tuple(
        tuple(float((these * those).sum()) for those in distances) for these in distances[1:]
    )
    with_denominator = count(columns[1]) if is_ratio else 0
    return Moments(sample_of(columns[0]), tuple(means[1:]), products, with_denominator)

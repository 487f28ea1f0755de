"""Events in this process. This is also the plainest statement of what a result counts."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from math import fsum

from adapters.memory.store import MemoryAssignments
from domain.ports import (
    Aggregates,
    Conversion,
    Converters,
    DailyExposures,
    Exposure,
    MetricTotal,
    Scope,
    Totals,
    UnitCount,
    check_metric_limit,
    seen_again,
)

Cell = tuple[int, str]


class MemoryEvents:
    def __init__(self, assignments: MemoryAssignments) -> None:
        self._assignments = assignments
        self._exposures: defaultdict[str, dict[str, Exposure]] = defaultdict(dict)
        self._conversions: defaultdict[str, dict[object, Conversion]] = defaultdict(dict)
        self._metrics: defaultdict[str, set[str]] = defaultdict(set)

    async def add_exposures(self, experiment_id: str, exposures: Sequence[Exposure]) -> int:
        stored = self._exposures[experiment_id]
        before = len(stored)
        for exposure in exposures:
            stored[exposure.unit_id] = seen_again(stored.get(exposure.unit_id, exposure), exposure)
        return len(stored) - before

    async def add_conversions(self, experiment_id: str, conversions: Sequence[Conversion]) -> int:
        check_metric_limit(self._metrics[experiment_id], conversions)
        stored = self._conversions[experiment_id]
        before = len(stored)
        for conversion in conversions:
            first = stored.setdefault(conversion.idempotency_key or object(), conversion)
            self._metrics[experiment_id].add(first.metric)
        return len(stored) - before

    async def totals(self, experiment_id: str) -> Totals:
        values = defaultdict(list)
        for conversion in self._conversions[experiment_id].values():
            values[conversion.metric].append(conversion.value)
        return Totals(
            dict(Counter(e.variant_id for e in self._exposures[experiment_id].values())),
            [MetricTotal(metric, len(each), fsum(each)) for metric, each in values.items()],
        )

    async def units(self, scope: Scope) -> list[UnitCount]:
        cells = defaultdict(list)
        for exposure in self._counted(scope).values():
            elsewhere = exposure.elsewhere_at
            cells[self._cell(scope, exposure)].append(
                bool(elsewhere and not _is_late(scope, elsewhere))
            )
        return [UnitCount(*cell, len(several), sum(several)) for cell, several in cells.items()]

    async def aggregates(self, scope: Scope) -> Aggregates:
        excluded = set(scope.excluded)
        counted = self._counted(scope)
        stored = self._exposures[scope.experiment_id]
        late = len(stored.keys() - excluded) - len(counted)
        unexposed = early = 0
        metrics = set()
        values: defaultdict[tuple[str, Cell], defaultdict[str, float]]
        values = defaultdict(lambda: defaultdict(float))
        for conversion in self._conversions[scope.experiment_id].values():
            exposure = counted.get(conversion.unit_id)
            if conversion.unit_id in excluded:
                continue
            metrics.add(conversion.metric)
            if _is_late(scope, conversion.occurred_at):
                late += 1
            elif exposure is None:
                unexposed += 1
            elif exposure.dated and conversion.occurred_at < exposure.occurred_at:
                early += 1
            else:
                cell = self._cell(scope, exposure)
                values[conversion.metric, cell][conversion.unit_id] += conversion.value
        converters = [
            _converters(metric, cell, list(by_unit.values()))
            for (metric, cell), by_unit in values.items()
        ]
        return Aggregates(await self.units(scope), converters, [*metrics], unexposed, early, late)

    async def daily_exposures(self, scope: Scope) -> list[DailyExposures]:
        days = Counter((e.occurred_at.date(), e.variant_id) for e in self._counted(scope).values())
        return [DailyExposures(day, variant_id, n) for (day, variant_id), n in sorted(days.items())]

    def _counted(self, scope: Scope) -> dict[str, Exposure]:
        excluded = set(scope.excluded)
        return {
            unit_id: exposure
            for unit_id, exposure in self._exposures[scope.experiment_id].items()
            if unit_id not in excluded and not _is_late(scope, exposure.occurred_at)
        }

    def _cell(self, scope: Scope, exposure: Exposure) -> Cell:
        assignment = self._assignments.rows[scope.experiment_id].get(exposure.unit_id)
        entered = assignment.assigned_at if assignment else exposure.occurred_at
        return bisect_right(scope.period_starts, entered), exposure.variant_id


def _is_late(scope: Scope, time: datetime) -> bool:
    return scope.until is not None and time > scope.until


def _converters(metric: str, cell: Cell, values: list[float]) -> Converters:
    mean = fsum(values) / len(values)
    squares, cubes = (fsum((value - mean) ** power for value in values) for power in (2, 3))
    return Converters(metric, *cell, len(values), mean, squares, cubes)

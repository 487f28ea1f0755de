"""Events in this process. This is also the plainest statement of what a result counts."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Sequence
from datetime import datetime
from math import fsum

from msgspec.structs import replace

from adapters.memory.conversions import MemoryConversions
from adapters.memory.identities import MemoryIdentities
from adapters.memory.store import MemoryAssignments
from domain.ports import (
    AggregateQuery,
    Aggregates,
    Conversion,
    Converters,
    DailyExposures,
    Exposure,
    ExposureScope,
    Member,
    MergedId,
    MetricTotal,
    Totals,
    UnitCount,
    as_assigned,
    first_of_person,
    seen_again,
)

PeriodAndVariant = tuple[int, str]


class MemoryEvents:
    """This stores exposures in this process, and counts units and their conversions."""

    def __init__(
        self,
        assignments: MemoryAssignments,
        conversions: MemoryConversions,
        identities: MemoryIdentities,
    ) -> None:
        self._identities = identities
        self._assignments = assignments
        self._conversions = conversions
        self.exposures: defaultdict[str, dict[str, Exposure]] = defaultdict(dict)

    async def add_exposures(self, experiment_id: str, exposures: Sequence[Exposure]) -> int:
        stored = self.exposures[experiment_id]
        before = len(stored)
        for exposure in exposures:
            stored[exposure.unit_id] = seen_again(stored.get(exposure.unit_id, exposure), exposure)
        return len(stored) - before

    async def add_conversions(self, experiment_id: str, conversions: Sequence[Conversion]) -> int:
        return (await self._conversions.add(experiment_id, conversions, by_device=False)).recorded

    async def totals(self, experiment_id: str) -> Totals:
        values = defaultdict(list)
        for conversion, _ in self._conversions.rows[experiment_id]:
            values[conversion.metric].append(conversion.value)
        return Totals(
            dict(Counter(e.variant_id for e in self._settled(experiment_id))),
            [MetricTotal(metric, len(each), fsum(each)) for metric, each in values.items()],
        )

    async def units(self, scope: ExposureScope) -> list[UnitCount]:
        cells = defaultdict(list)
        for exposure in self._counted(scope).values():
            elsewhere = exposure.elsewhere_at
            cells[self._cell(scope, exposure)].append(
                bool(elsewhere and not _is_late(scope, elsewhere))
            )
        return [UnitCount(*cell, len(several), sum(several)) for cell, several in cells.items()]

    async def aggregates(self, scope: ExposureScope) -> Aggregates:
        excluded = set(map(self._person, scope.excluded))
        counted = self._counted(scope)
        stored = self._people(scope.experiment_id)
        included = [exposure for person, exposure in stored.items() if person not in excluded]
        before_start = sum(_is_before_start(scope, exposure) for exposure in included)
        late = len(included) - before_start - len(counted)
        unexposed = early = 0
        metrics = set()
        values: defaultdict[tuple[str, PeriodAndVariant], defaultdict[str, float]]
        values = defaultdict(lambda: defaultdict(float))
        for conversion, _ in self._conversions.rows[scope.experiment_id]:
            exposure = counted.get(person := self._person(conversion.unit_id))
            if person in excluded:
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
                values[conversion.metric, cell][person] += conversion.value
        converters = [
            _converters(metric, cell, list(by_unit.values()))
            for (metric, cell), by_unit in values.items()
        ]
        return Aggregates(
            await self.units(scope),
            converters,
            [*metrics],
            unexposed,
            early,
            late,
            before_start,
            len(stored) - len(included),
            len(self._conversions.key_conflicts[scope.experiment_id]),
            sum(exposure.needs_assignment for exposure in self._settled(scope.experiment_id)),
            tuple(sorted({name for each in stored.values() for name in each.attributes or ()})),
        )

    async def aggregates_over_time(
        self, scope: ExposureScope, times: Sequence[datetime]
    ) -> list[Aggregates]:
        return [await self.aggregates(replace(scope, until=time)) for time in times]

    async def daily_exposures(self, scope: ExposureScope) -> list[DailyExposures]:
        days = Counter((e.occurred_at.date(), e.variant_id) for e in self._counted(scope).values())
        return [DailyExposures(day, variant_id, n) for (day, variant_id), n in sorted(days.items())]

    async def members(self, query: AggregateQuery) -> AsyncIterator[list[Member]]:
        scope, members = query.scope, {}
        assigned = self._assignments.rows[scope.experiment_id]
        exposures = self._by_person(scope.experiment_id)
        linked = defaultdict(list)
        for anonymous_id, owner in sorted(self._identities.links.items()):
            linked[owner].append(anonymous_id)
        for unit_id, first in self._counted(scope).items():
            period, variant_id = self._cell(scope, first)
            if variant_id in query.variant_ids:
                seen = first.occurred_at
                given = assigned.get(first.unit_id)
                entered = min(seen, given.assigned_at) if given else seen
                members[unit_id] = Member(
                    unit_id,
                    variant_id,
                    period,
                    entered,
                    seen,
                    first.attributes or {},
                    [],
                    [],
                    tuple(linked[unit_id]),
                    first.dated,
                    self._baseline_ids(first.unit_id, [unit_id, *linked[unit_id]], entered),
                    self._merged_ids(query, first, exposures[unit_id]),
                )
        names = query.conversion_names
        for sent, by_device in self._conversions.rows[scope.experiment_id]:
            if sent.metric in names and (member := members.get(self._person(sent.unit_id))):
                own = member.from_devices if by_device else member.from_backends
                sent_as = None if sent.unit_id == member.unit_id else sent.unit_id
                own.append(replace(sent, unit_id=member.unit_id, sent_as=sent_as))
        yield list(members.values())

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        return {id_: seen for id_ in experiment_ids if (seen := self.exposures[id_].get(unit_id))}

    def _counted(self, scope: ExposureScope) -> dict[str, Exposure]:
        excluded = set(map(self._person, scope.excluded))
        return {
            person: exposure
            for person, exposure in self._people(scope.experiment_id).items()
            if person not in excluded
            and not (_is_before_start(scope, exposure) or _is_late(scope, exposure.occurred_at))
        }

    def _person(self, unit_id: str) -> str:
        return self._identities.links.get(unit_id, unit_id)

    def _people(self, experiment_id: str) -> dict[str, Exposure]:
        """Each one's first exposure, under whichever of their ids it was."""
        by_person = self._by_person(experiment_id)
        return {p: first_of_person(own) if own[1:] else own[0] for p, own in by_person.items()}

    def _by_person(self, experiment_id: str) -> dict[str, list[Exposure]]:
        by_person = defaultdict(list)
        for exposure in self._settled(experiment_id):
            if not exposure.needs_assignment:
                by_person[self._person(exposure.unit_id)].append(exposure)
        return by_person

    def _were_linked(self, one: str, other: str, at: datetime) -> bool:
        """Whether two ids of one person were known to be so at that time."""
        linked_at = self._identities.linked_at
        return one == other or all(linked_at.get(each, at) <= at for each in (one, other))

    def _baseline_ids(
        self, first_id: str, unit_ids: list[str], entered_at: datetime
    ) -> tuple[str, ...] | None:
        known = tuple(each for each in unit_ids if self._were_linked(first_id, each, entered_at))
        return known if len(known) < len(unit_ids) else None

    def _merged_ids(
        self, query: AggregateQuery, first: Exposure, exposures: list[Exposure]
    ) -> tuple[MergedId, ...]:
        scope = query.scope
        return tuple(
            MergedId(each.unit_id, each.variant_id, self._cell(scope, each)[0], each.occurred_at)
            for each in exposures
            if not self._were_linked(first.unit_id, each.unit_id, each.occurred_at)
            and each.variant_id in query.variant_ids
            and not _is_late(scope, each.occurred_at)
        )

    def _settled(self, experiment_id: str) -> list[Exposure]:
        assigned = self._assignments.rows[experiment_id]
        return [
            as_assigned(exposure, given.variant_id, given.assigned_at)
            if exposure.awaits_assignment
            and (
                given := assigned.get(exposure.unit_id)
                or assigned.get(self._person(exposure.unit_id))
            )
            else exposure
            for exposure in self.exposures[experiment_id].values()
        ]

    def _cell(self, scope: ExposureScope, exposure: Exposure) -> PeriodAndVariant:
        assignment = self._assignments.rows[scope.experiment_id].get(exposure.unit_id)
        entered = assignment.assigned_at if assignment else exposure.occurred_at
        return bisect_right(scope.period_starts, entered), exposure.variant_id


def _is_before_start(scope: ExposureScope, exposure: Exposure) -> bool:
    first = min(exposure.occurred_at, exposure.elsewhere_at or exposure.occurred_at)
    return scope.since is not None and first < scope.since


def _is_late(scope: ExposureScope, time: datetime) -> bool:
    return scope.until is not None and time > scope.until


def _converters(metric: str, cell: PeriodAndVariant, values: list[float]) -> Converters:
    mean = fsum(values) / len(values)
    squares, cubes = (fsum((value - mean) ** power for value in values) for power in (2, 3))
    negative = sum(value < 0 for value in values)
    return Converters(metric, *cell, len(values), mean, squares, cubes, negative)

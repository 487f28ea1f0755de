import asyncio
from collections.abc import Iterable
from datetime import date

import pytest

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.ports import (
    Assignment,
    AssignmentStore,
    Conversion,
    Converters,
    DailyExposures,
    EventStore,
    Exposure,
    ExposureScope,
    Invalid,
    MetricTotal,
    UnitCount,
)

N = 10_000
X, A, B = new_id(), new_id(), new_id()


def _exposures(numbers: Iterable[int]) -> list[Exposure]:
    return [Exposure(f"u{n}", B if n % 2 else A, NOON, False) for n in numbers]


def _conversions(numbers: Iterable[int]) -> list[Conversion]:
    return [Conversion(f"u{n}", "buy", 1.0, f"k{n}", NOON) for n in numbers]


@pytest.mark.asyncio
class EventStoreContract:
    """This suite tests an adapter of `EventStore`.

    It needs `events`, and `assignments` in the same store.
    """

    async def test_a_replayed_exposure_batch_records_nothing(self, events: EventStore) -> None:
        assert await events.add_exposures(X, _exposures(range(N))) == N
        assert await events.add_exposures(X, _exposures(range(N))) == 0
        assert (await events.totals(X)).exposures == {A: N // 2, B: N // 2}

    async def test_replayed_keyed_conversions_record_nothing(self, events: EventStore) -> None:
        assert await events.add_conversions(X, _conversions(range(N))) == N
        assert await events.add_conversions(X, _conversions(range(N))) == 0
        assert (await events.totals(X)).conversions == [MetricTotal("buy", N, N)]

    async def test_a_half_seen_batch_records_the_other_half(self, events: EventStore) -> None:
        await events.add_exposures(X, _exposures(range(0, N, 2)))
        await events.add_conversions(X, _conversions(range(0, N, 2)))
        assert await events.add_exposures(X, _exposures(range(N))) == N // 2
        assert await events.add_conversions(X, _conversions(range(N))) == N // 2

    async def test_opposite_batches_at_once_do_not_deadlock(self, events: EventStore) -> None:
        for start in range(0, 5000, 500):
            orders = range(start, start + 500), range(start + 499, start - 1, -1)
            exposed = await asyncio.gather(
                *(events.add_exposures(X, _exposures(o)) for o in orders)
            )
            bought = await asyncio.gather(
                *(events.add_conversions(X, _conversions(o)) for o in orders)
            )
            assert (sum(exposed), sum(bought)) == (500, 500)

    async def test_experiments_do_not_share_units_or_keys(self, events: EventStore) -> None:
        for experiment in (X, new_id()):
            exposures = [Exposure(unit, A, NOON, False) for unit in AWKWARD_IDS]
            conversions = [Conversion(unit, unit[:128], 1, unit, NOON) for unit in AWKWARD_IDS]
            assert await events.add_exposures(experiment, exposures) == len(AWKWARD_IDS)
            assert await events.add_conversions(experiment, conversions) == len(AWKWARD_IDS)

    async def test_the_first_conversion_of_a_key_wins(self, events: EventStore) -> None:
        batch = [Conversion("u1", "buy", value, "k", at(value)) for value in (5, 2)]
        assert await events.add_conversions(X, batch) == 1
        assert await events.add_conversions(X, [Conversion("u1", "buy", 9, "k", at(9))]) == 0
        assert (await events.totals(X)).conversions == [MetricTotal("buy", 1, 5)]

    async def test_each_sending_of_a_keyless_conversion_counts(self, events: EventStore) -> None:
        batch = [Conversion("u1", "buy", 1, None, NOON)] * 2
        assert [await events.add_conversions(X, batch) for _ in range(2)] == [2, 2]

    @pytest.mark.parametrize("split", range(4))
    async def test_the_first_exposure_fixes_the_variant_and_the_earliest_the_time(
        self, events: EventStore, split: int
    ) -> None:
        day = 24 * 60
        arriving = [
            Exposure("u1", A, at(0), False),
            Exposure("u1", B, at(-9 * day), True),
            Exposure("u1", A, at(-day), True),
            Exposure("u1", A, at(day), True),
        ]
        batches = arriving[:split], arriving[split:]
        assert sum([await events.add_exposures(X, batch) for batch in batches]) == 1
        assert await events.units(ExposureScope(X)) == [UnitCount(0, A, 1, in_several_variants=1)]
        assert await events.daily_exposures(ExposureScope(X)) == [
            DailyExposures(date(2026, 1, 4), A, 1)
        ]
        await events.add_conversions(X, [Conversion("u1", "buy", 1, None, at(-2 * day))])
        assert (await events.aggregates(ExposureScope(X))).conversions_before_exposure == 1

    async def test_racing_batches_cannot_pass_the_metric_limit(self, events: EventStore) -> None:
        batches = [
            [Conversion("u", f"{side}{n}", 1, None, NOON) for n in range(150)] for side in "ab"
        ]
        outcomes = await asyncio.gather(
            *(events.add_conversions(X, batch) for batch in batches), return_exceptions=True
        )
        assert sorted(type(outcome).__name__ for outcome in outcomes) == [Invalid.__name__, "int"]
        assert len((await events.totals(X)).conversions) == 150

    async def test_a_conversion_that_is_deduplicated_takes_no_metric(
        self, events: EventStore
    ) -> None:
        await events.add_conversions(X, [Conversion("u", str(n), 1, "k", NOON) for n in range(200)])
        assert await events.add_conversions(X, _conversions([1])) == 1

    async def test_another_variant_after_the_end_marks_nobody(self, events: EventStore) -> None:
        await events.add_exposures(X, [Exposure("u1", A, at(0), True)])
        for minute, several in ((61, 0), (59, 1), (62, 1)):
            await events.add_exposures(X, [Exposure("u1", B, at(minute), True)])
            assert await events.units(ExposureScope(X, until=at(60))) == [
                UnitCount(0, A, 1, several)
            ]

    async def test_sums_are_over_each_units_total(self, events: EventStore) -> None:
        await events.add_exposures(X, [Exposure(unit, A, NOON, False) for unit in "abcd"])
        bought = [("a", 1e9), ("a", 1.0), ("b", 1e9 + 2), ("c", 1e9 + 6), ("c", 1e-300)]
        await events.add_conversions(X, [Conversion(u, "buy", v, None, at(-1)) for u, v in bought])
        sums = await events.aggregates(ExposureScope(X))
        assert sums.units == [UnitCount(0, A, 4, 0)]
        assert sums.converters == [Converters("buy", 0, A, 3, 1e9 + 3, squares=14, cubes=18)]

    async def test_what_does_not_count_is_diagnosed(self, events: EventStore) -> None:
        await events.add_conversions(X, [Conversion("dated", "buy", 1, None, at(-1))])
        exposed = {"dated": 0, "late": 61, "qa": 0}
        await events.add_exposures(X, [Exposure(u, A, at(m), True) for u, m in exposed.items()])
        bought = [("dated", 61), ("dated", 60), ("stranger", 1), ("stranger", 2), ("qa", 1)]
        await events.add_conversions(X, [Conversion(u, "buy", 1, None, at(m)) for u, m in bought])
        await events.add_conversions(X, [Conversion("stranger", "other", 1, None, NOON)])
        sums = await events.aggregates(ExposureScope(X, until=at(60), excluded=("qa",)))
        assert sums.units == [UnitCount(0, A, 1, 0)]
        assert sums.converters == [Converters("buy", 0, A, 1, 1, 0, 0)]
        assert sorted(sums.metrics) == ["buy", "other"]
        assert sums.conversions_before_exposure == 1
        assert sums.conversions_without_exposure == 3
        assert sums.events_after_end == 2

    async def test_a_period_goes_by_assignment_or_else_exposure(
        self, events: EventStore, assignments: AssignmentStore
    ) -> None:
        await assignments.claim([Assignment(X, "early", A, at(0))])
        exposed = {"early": 30, "a": 9, "b": 10, "c": 25}
        await events.add_exposures(X, [Exposure(u, A, at(m), True) for u, m in exposed.items()])
        counts = await events.units(ExposureScope(X, period_starts=(at(10), at(20))))
        assert sorted((count.period, count.units) for count in counts) == [(0, 2), (1, 1), (2, 1)]

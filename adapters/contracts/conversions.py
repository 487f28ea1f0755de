import asyncio
from collections.abc import Iterable
from itertools import permutations

import pytest

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.ports import (
    AddedConversions,
    Assignment,
    AssignmentStore,
    Conversion,
    ConversionStore,
    EventStore,
    Exposure,
    ExposureScope,
    Invalid,
    MetricTotal,
    UnitCount,
)

X, A, B = new_id(), new_id(), new_id()


def _orders(unit_id: str | None, numbers: Iterable[int]) -> list[Conversion]:
    return [Conversion(unit_id or f"u{n}", "buy", 1.0, f"order-{n}", NOON) for n in numbers]


def _names(unit_id: str, prefix: str, count: int) -> list[Conversion]:
    return [Conversion(unit_id, f"{prefix}{n}", 1.0, None, NOON) for n in range(count)]


@pytest.mark.asyncio
class ConversionStoreContract:
    """This suite tests an adapter of `ConversionStore`.

    It needs `conversions`, `events` and `assignments`, all in one store.
    """

    @pytest.mark.parametrize("order", list(permutations(range(4))))
    async def test_a_devices_key_swallows_no_other_units_in_any_order(
        self, conversions: ConversionStore, events: EventStore, order: tuple[int, ...]
    ) -> None:
        senders = [("m", True), ("n", True), ("buyer", True), ("buyer", False)]
        for _ in range(2):
            for unit_id, by_device in (senders[i] for i in order):
                added = await conversions.add(X, _orders(unit_id, [1]), by_device)
                assert added.key_conflicts == 0
            assert (await events.totals(X)).conversions == [MetricTotal("buy", 3, 3)]
        assert await conversions.add(X, _orders("other", [1]), False) == AddedConversions(0, 1)

    async def test_racing_senders_of_one_key_each_count_once(
        self, conversions: ConversionStore, events: EventStore
    ) -> None:
        for start in range(0, 300, 30):
            keys = range(start, start + 30)
            batches = [("m", True), ("n", True), (None, False), ("m", True), (None, False)]
            added = await asyncio.gather(
                *(conversions.add(X, _orders(unit, keys), device) for unit, device in batches)
            )
            assert sum(each.recorded for each in added) == 90
        assert (await events.totals(X)).conversions == [MetricTotal("buy", 900, 900)]

    async def test_any_text_is_a_unit_or_a_key(self, conversions: ConversionStore) -> None:
        for expected in (len(AWKWARD_IDS), 0):
            for unit_id in AWKWARD_IDS:
                sent = [Conversion(unit_id, "buy", 1, key, NOON) for key in AWKWARD_IDS]
                assert await conversions.add(X, sent, True) == AddedConversions(expected, 0)

    @pytest.mark.parametrize("by_device", [False, True])
    async def test_a_key_conflict_is_told_each_time_and_kept_once(
        self, conversions: ConversionStore, events: EventStore, by_device: bool
    ) -> None:
        sent = [Conversion("u", metric, 1, "order-9", NOON) for metric in ("purchase", "revenue")]
        assert await conversions.add(X, sent, by_device) == AddedConversions(1, 1)
        assert await conversions.add(X, sent, by_device) == AddedConversions(0, 1)
        assert await events.add_conversions(X, sent) == 0
        found = await events.aggregates(ExposureScope(X))
        assert (found.key_conflicts, found.metrics) == (1, ["purchase"])

    async def test_devices_and_backends_each_have_their_own_names(
        self, conversions: ConversionStore
    ) -> None:
        for prefix, by_device in (("made up ", True), ("real ", False)):
            assert (await conversions.add(X, _names("m", prefix, 200), by_device)).recorded == 200
            with pytest.raises(Invalid):
                await conversions.add(X, _names("m", "one more ", 1), by_device)
        assert (await conversions.add(X, _names("m", "real ", 200), True)).recorded == 200
        assert (await conversions.add(X, _names("n", "tap ", 180), True)).recorded == 180

    async def test_an_exposure_that_awaits_its_assignment_goes_by_it(
        self, events: EventStore, assignments: AssignmentStore
    ) -> None:
        waiting = [Exposure(unit, A, at(-9), True, awaits_assignment=True) for unit in "mn"]
        await events.add_exposures(X, waiting)
        await assignments.claim([Assignment(X, "m", B, NOON)])
        assert (await events.totals(X)).exposures == {A: 1, B: 1}
        found = await events.aggregates(ExposureScope(X, since=NOON))
        assert (found.units, found.exposures_before_start) == ([UnitCount(0, B, 1, 0)], 1)

    async def test_units_that_are_left_out_are_counted(self, events: EventStore) -> None:
        times = {"early": -1, "elsewhere early": 1, "staff": -1, "on the dot": 0}
        await events.add_exposures(X, [Exposure(u, A, at(t), True) for u, t in times.items()])
        await events.add_exposures(X, [Exposure("elsewhere early", B, at(-1), True)])
        scope = ExposureScope(X, excluded=("staff", "never seen"), since=NOON)
        found = await events.aggregates(scope)
        assert (found.exposures_before_start, found.units_excluded) == (2, 1)
        assert found.units == await events.units(scope) == [UnitCount(0, A, 1, 0)]
        assert [day.units for day in await events.daily_exposures(scope)] == [1]

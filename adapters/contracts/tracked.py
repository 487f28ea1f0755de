import asyncio
from collections import Counter
from datetime import timedelta
from typing import Any

import pytest

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.ports import (
    ActiveUnits,
    AggregateQuery,
    Assignment,
    AssignmentStore,
    Cap,
    Cell,
    Conversion,
    ConversionStore,
    Event,
    EventCatalog,
    EventName,
    EventStore,
    ExpiringEvents,
    Exposure,
    ExposureScope,
    Figure,
    Measure,
    RankedEventNames,
    Sums,
    TrackedEvents,
)

X, A, B = new_id(), new_id(), new_id()
HOUR = timedelta(hours=1)
SPENT = Figure("sum", "buy")


def _buy(unit: str, value: float, minutes: float = 0, **fields: Any) -> Event:
    return Event("user", unit, "buy", f"{value} at {minutes}", value, at(minutes), **fields)


async def _sums(tracked: TrackedEvents, *figures: Figure, **options: Any) -> Sums:
    segments, scope = (
        options.pop("segments", ()),
        ExposureScope(X, until=at(120), excluded=("staff",)),
    )
    query = AggregateQuery(scope, (A,), "user", (Measure(figures, **options),), segments)
    [sums] = await tracked.sums(query)
    return sums


async def _cell(tracked: TrackedEvents, *figures: Figure, **options: Any) -> Cell:
    [cell] = (await _sums(tracked, *figures, **options)).cells
    return cell


async def _expose(events: EventStore, *units: str, minutes: float = 0) -> None:
    await events.add_exposures(X, [Exposure(unit, A, at(minutes), True) for unit in units])


@pytest.mark.asyncio
class TrackedEventsContract:
    """This suite tests an adapter of `TrackedEvents`.

    It needs `tracked`, and the `events`, `conversions` and `assignments` of the store beside it.
    """

    async def test_a_units_latest_events_come_back_whole(self, tracked: TrackedEvents) -> None:
        unit = AWKWARD_IDS[0]
        own = [_buy(unit, 2.5, n, properties={"é": n, "b": True}, from_device=True) for n in (1, 3)]
        others = [_buy("other", 1, 4), Event("shop", unit, "buy", "1", 1, at(4))]
        await tracked.add([*own, _buy(unit, 1, 2), *others])
        assert await tracked.recent("user", unit, 2) == [own[1], _buy(unit, 1, 2)]

    async def test_an_event_counts_once_for_its_unit_type_unit_name_and_id(
        self, tracked: TrackedEvents
    ) -> None:
        batch = [
            Event(unit_type, unit, name, id_, 1, NOON)
            for unit_type in ("user", "household")
            for unit in AWKWARD_IDS
            for name in ("a", AWKWARD_IDS[-1][:128])
            for id_ in AWKWARD_IDS
        ]
        await asyncio.gather(tracked.add(batch * 2), tracked.add(batch[::-1]), tracked.add([]))
        assert [name.count for name in await tracked.names(9)] == [len(batch) // 2] * 2
        await tracked.add([Event("user", "u", "a", "later", 1, at(5))])
        assert await tracked.names(1) == [EventName("a", len(batch) // 2 + 1, at(5))]

    @pytest.mark.parametrize("in_one_batch", [False, True])
    async def test_the_first_copy_wins_but_a_backends_replaces_a_devices(
        self, tracked: TrackedEvents, events: EventStore, in_one_batch: bool
    ) -> None:
        await _expose(events, "u")
        senders = {1: True, 2: True, 3: False, 4: False, 5: True}
        copies = [Event("user", "u", "buy", "k", v, NOON, None, d) for v, d in senders.items()]
        for sent, value in ((copies[:2], 1), (copies[2:], 3)):
            for batch in [sent] if in_one_batch else [[copy] for copy in sent]:
                await tracked.add(batch)
            assert (await _cell(tracked, SPENT)).moments.values.mean == value

    async def test_a_value_covers_its_window_and_a_unit_waits_for_all_of_it(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u", "staff")
        await _expose(events, "just in time", minutes=60)
        await _expose(events, "too new", minutes=61)
        await events.add_exposures(X, [Exposure("in another variant", B, NOON, True)])
        times = {1: -1, 2: 0, 4: 59, 8: 60, 16: 120, 32: 121}
        await tracked.add([_buy("u", value, minutes) for value, minutes in times.items()])
        await tracked.add([Event("household", "u", "buy", "k", 64, NOON), _buy("staff", 128)])
        for window, units, total in ((HOUR, 2, 6), (None, 3, 30)):
            values = (await _cell(tracked, SPENT, window=window)).moments.values
            assert (values.units, values.converted) == (units, 1)
            assert values.mean * units == pytest.approx(total)

    async def test_a_baseline_ends_at_entry_and_has_nothing_that_was_streamed_after_exposure(
        self, tracked: TrackedEvents, events: EventStore, assignments: AssignmentStore
    ) -> None:
        await assignments.claim([Assignment(X, "u", A, at(-10))])
        await _expose(events, "u")
        times = {1: -71, 2: -70, 4: -11, 8: -10}
        await tracked.add([_buy("u", value, minutes) for value, minutes in times.items()])
        streamed = {16: NOON, 32: at(1)}
        await tracked.add([_buy("u", v, -20, streamed_at=time) for v, time in streamed.items()])
        baselines = [Figure(kind, "buy", baseline=HOUR) for kind in ("sum", "count", "rate")]
        assert (await _cell(tracked, SPENT, *baselines)).moments.centre == (0, 22, 3, 1)

    async def test_filters_and_senders_choose_among_events_and_own_conversions(
        self, tracked: TrackedEvents, events: EventStore, conversions: ConversionStore
    ) -> None:
        await _expose(events, "u")
        key = AWKWARD_IDS[0]
        await tracked.add(
            [
                _buy("u", 1, properties={key: 3, "new": True}),
                _buy("u", 2, properties={key: "3", "new": False}, from_device=True),
                _buy("u", 4, properties={key: 0.0000001}),
            ]
        )
        for value, by_device in ((8, False), (16, True)):
            await conversions.add(X, [Conversion("u", "buy", value, None, NOON)], by_device)
        await conversions.add(new_id(), [Conversion("u", "buy", 32, None, NOON)], False)
        figures = [
            SPENT,
            Figure("sum", "buy", from_devices=False),
            Figure("sum", "buy", ((key, ("3", "0.0000001")),)),
            Figure("sum", "buy", ((key, ("3",)), ("new", ("true",)))),
        ]
        assert (await _cell(tracked, *figures)).moments.centre == (31, 13, 7, 1)

    async def test_a_cap_is_a_percentile_of_the_sizes_that_are_not_0(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        spent = [0, 0, 0, 0, 1, 2, 3, -100]
        await _expose(events, *(f"u{n}" for n in range(8)))
        await tracked.add([_buy(f"u{n}", value) for n, value in enumerate(spent)])
        for cap, at_most, total, capped in ((Cap(0.75), 3, 3, 1), (Cap(value=2), 2, 3, 2)):
            sums = await _sums(tracked, Figure("sum", "buy", cap=cap))
            [cell] = sums.cells
            assert (sums.cap, cell.units_capped) == (at_most, capped)
            assert (cell.moments.values.mean, *cell.uncapped) == pytest.approx((total / 8, -94 / 8))

    async def test_products_are_centred_however_large_or_small_the_values(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u", "v", "w")
        bought = [("u", 1e12), ("v", 1e12), ("w", 1e12), ("w", 3)]
        await tracked.add([_buy(unit, value) for unit, value in bought])
        await tracked.add([Event("user", "u", "dust", "k", 1e-200, NOON)])
        figures = SPENT, Figure("count", "buy"), Figure("sum", "dust")
        moments = (await _cell(tracked, *figures, is_ratio=True)).moments
        assert (moments.values.squares, moments.values.cubes) == pytest.approx((6, 6))
        assert moments.products[0] == pytest.approx((2, 2 / 3, 0))
        assert moments.with_denominator == 3

    async def test_segments_are_the_commonest_values_at_the_first_exposure(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        stores: list[Any] = [*range(10, 32), "31", None]
        for number, store in enumerate(stores):
            attributes = None if store is None else {"store": store}
            first = Exposure(f"u{number}", A, NOON, True, attributes=attributes)
            later = Exposure(f"u{number}", A, at(-1), True, attributes={"store": "later"})
            await events.add_exposures(X, [first, later])
            await events.add_exposures(X, [later])
        cells = (await _sums(tracked, SPENT, segments=("store",))).cells
        units = Counter[tuple[str | None, str | None]]()
        for cell in cells:
            units[cell.attribute, cell.value] += cell.moments.units
        assert units == {
            (None, None): 24,
            ("store", "31"): 2,
            ("store", None): 3,
        } | {("store", str(n)): 1 for n in range(10, 29)}

    async def test_any_text_may_be_a_units_id_an_attribute_or_a_conversions_name(
        self, tracked: TrackedEvents, events: EventStore, conversions: ConversionStore
    ) -> None:
        texts = [*AWKWARD_IDS, "\\N", "$1", "\ufeff"]
        key, note, name = "it's $2 \\", "a\tb\nc\rd", '"\\N\u2028'
        exposures = [
            Exposure(text, A, NOON, True, attributes={key: text[:255], "note": note})
            for text in texts
        ]
        await events.add_exposures(X, exposures)
        await tracked.add([Event("user", text, name, "1", 0.1, NOON) for text in texts])
        await conversions.add(X, [Conversion(t, name, 1 / 3, None, NOON) for t in texts], False)
        scope = ExposureScope(X, until=at(1), excluded=("'; $3 \\",))
        query = AggregateQuery(scope, (A,), "user", (Measure((Figure("sum", name),)),), (key,))

        rows = [row async for page in tracked.units(query) for row in page]
        assert {row.unit_id: (row.attributes, row.numbers) for row in rows} == {
            each.unit_id: (each.attributes, [0.1 + 1 / 3]) for each in exposures
        }
        [sums] = await tracked.sums(query)
        assert {cell.value for cell in sums.cells} == {None, *(text[:255] for text in texts)}

    async def test_a_window_may_reach_back_past_the_first_year(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u")
        scope = ExposureScope(X, until=NOON.replace(year=1, month=1, day=1))
        query = AggregateQuery(scope, (A,), "user", (Measure((SPENT,), window=48 * HOUR),))
        assert await tracked.sums(query) == [Sums(None, [])]

    async def test_no_units_give_no_cells(self, tracked: TrackedEvents) -> None:
        assert await _sums(tracked, Figure("sum", "buy", cap=Cap(0.99))) == Sums(None, [])


@pytest.mark.asyncio
class ExpiringEventsContract:
    """This suite tests an adapter of `ExpiringEvents`.

    It needs `expiring_events`, and its `tracked`.
    """

    async def test_only_events_from_before_the_limit_go(
        self, expiring_events: ExpiringEvents, tracked: TrackedEvents
    ) -> None:
        await expiring_events.expire(NOON)
        old = [Event("user", "u", name, "1", 1, at(-(10**6))) for name in ("a", "buy", "z")]
        kept = [_buy("u", 1, 1), _buy("u", 1, 0)]
        await tracked.add([*old, _buy("u", 1, -1), *kept])
        await expiring_events.expire(NOON)
        assert await tracked.recent("user", "u", 9) == kept


@pytest.mark.asyncio
class EventCatalogContract:
    """This suite tests an adapter of `EventCatalog`. It needs `catalog`, and its `tracked`."""

    async def test_each_name_is_listed_once_in_order(
        self, catalog: EventCatalog, tracked: TrackedEvents
    ) -> None:
        assert await catalog.distinct_names(9) == []
        await tracked.add([Event("user", u, name, "1", 1, NOON) for name in "bZéa" for u in "uv"])
        assert await catalog.distinct_names(3) == ["Z", "a", "b"]


@pytest.mark.asyncio
class RankedEventNamesContract:
    """This suite tests an adapter of `RankedEventNames`. It needs `ranked`, and its `tracked`."""

    async def test_wanted_names_and_those_of_backends_come_before_commoner_ones(
        self, ranked: RankedEventNames, tracked: TrackedEvents
    ) -> None:
        wanted = AWKWARD_IDS[0]
        sent = [(name, True) for name in (wanted, *"aabbbcccyyyy")] + [(n, False) for n in "yzz"]
        events = [
            Event("user", "u", name, str(number), 1, NOON, from_device=from_device)
            for number, (name, from_device) in enumerate(sent)
        ]
        await tracked.add(events)
        await tracked.add(events)
        counts = {wanted: 1, "z": 2, "y": 5, "b": 3, "c": 3}
        assert await ranked.ranked_names([wanted, "never seen"], 5) == [
            EventName(name, count, NOON) for name, count in counts.items()
        ]
        assert await ranked.ranked_names([], 1) == [EventName("z", 2, NOON)]


@pytest.mark.asyncio
class ActiveUnitsContract:
    """This suite tests an adapter of `ActiveUnits`.

    It needs `active_units`, and its `tracked`.
    """

    async def test_a_unit_is_exposed_at_its_first_event_of_any_name_in_the_time(
        self, active_units: ActiveUnits, tracked: TrackedEvents
    ) -> None:
        visits = [Event("user", unit, "visit", "1", 1, at(10)) for unit in ("u", "v")]
        others = [_buy("gone", 16, -1), Event("shop", "s", "buy", "1", 32, NOON)]
        await tracked.add([*visits, *others, _buy("u", 1, -1), _buy("u", 2, 69), _buy("u", 4, 70)])
        scope = ExposureScope(X, until=at(120), since=NOON)
        query = AggregateQuery(scope, (A,), "user", (Measure((SPENT,), window=HOUR),))
        [sums] = await active_units.sums_of_active(query)
        [cell] = sums.cells
        assert (cell.moments.units, cell.moments.values.mean) == (2, 1)
        assert sums.first_exposed_at == at(10)

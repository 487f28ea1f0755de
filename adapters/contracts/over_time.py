"""The suites of the ports that answer for many times at once."""

from collections.abc import Sequence
from datetime import timedelta
from random import Random

import pytest
from msgspec.structs import astuple, replace

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.ports import (
    DATE_ONLY,
    AggregateQuery,
    Aggregates,
    Assignment,
    AssignmentStore,
    Cap,
    Conversion,
    ConversionsOverTime,
    ConversionStore,
    Event,
    EventStore,
    Exposure,
    ExposureScope,
    Figure,
    Identities,
    Measure,
    Sums,
    SumsOverTime,
    TrackedEvents,
)

X, VARIANTS = new_id(), (new_id(), new_id())
HOUR = timedelta(hours=1)
UNITS = [f"u{n}" if n % 5 < 3 else f"anon_{n:022}" for n in range(100)]
SCOPE = ExposureScope(X, (at(60),), at(150), ("u1",), at(10))
# Everything happens at a multiple of ten minutes, so much of it is exactly at one of these.
TIMES = [at(-10), at(20), at(70) - timedelta(microseconds=1), at(70), at(150), at(160), at(200)]

_SPENT, _BOUGHT = Figure("sum", "buy", cap=Cap(0.9)), Figure("count", "buy", cap=Cap(value=2))
_SPENT_BEFORE = Figure("sum", "buy", cap=Cap(0.8), baseline=HOUR, baseline_gap=HOUR / 6)
MEASURES = (
    Measure((_SPENT, _SPENT_BEFORE, Figure("rate", "tap", baseline=2 * HOUR)), window=HOUR),
    Measure((_SPENT, _BOUGHT, _SPENT_BEFORE), is_ratio=True),
    Measure((Figure("sum", "never sent", cap=Cap(0.9)), _SPENT), is_ratio=True, window=HOUR / 2),
    Measure((Figure("rate", "tap", (("where", (AWKWARD_IDS[0],)),), from_devices=False),)),
)


async def _fill_store(
    events: EventStore,
    conversions: ConversionStore,
    assignments: AssignmentStore,
    identities: Identities | None,
) -> None:
    random = Random(1)
    pick, minutes = random.choice, range(0, 180, 10)
    if identities:
        for visitor in UNITS[3::5]:
            await identities.link(visitor, pick(UNITS[:50:5]), at(pick(minutes) - 60), [])
    await assignments.claim(
        [Assignment(X, unit, pick(VARIANTS), at(pick(minutes))) for unit in UNITS[::2]]
    )
    seen = [Exposure(u, pick(VARIANTS), at(pick(minutes)), pick((True, False))) for u in UNITS[:90]]
    await events.add_exposures(X, seen)
    names, values = ("buy", AWKWARD_IDS[0]), (0, 7, -7, 2.5)
    sent = [
        Conversion(pick(UNITS), pick(names), pick(values), None, at(pick(minutes)))
        for _ in range(300)
    ]
    sent.append(Conversion("u1", "only of an excluded unit", 1, None, NOON))
    sent.append(Conversion("u2", "only after the end", 1, None, at(999)))
    await conversions.add(X, sent, False)


async def _fill_events(tracked: TrackedEvents) -> None:
    random = Random(2)
    pick = random.choice
    await tracked.add(
        [
            Event(
                "user",
                pick(UNITS),
                pick(("buy", "tap")),
                str(random.randrange(12)),
                random.gauss(20, 30),
                at(random.randrange(-120, 200, 10)),
                {"where": pick(AWKWARD_IDS[:2]), DATE_ONLY: random.random() < 0.1},
                pick((True, False)),
            )
            for _ in range(1200)
        ]
    )


def _numbers_of_sums(answers: Sequence[Sums]) -> dict[object, float]:
    """Give each number that an estimate reads, under a key that says which it is."""
    found: dict[object, float] = {}
    for index, sums in enumerate(answers):
        for cell in sums.cells:
            moments = cell.moments
            numbers = [
                *astuple(moments.values),
                *moments.means,
                *(product for row in moments.products for product in row),
                moments.with_denominator,
                cell.diagnostics.unordered,
                *cell.diagnostics.with_baseline,
            ]
            key = index, cell.period, cell.variant_id, cell.attribute
            found |= {(key, position): number for position, number in enumerate(numbers)}
    return found


def _numbers_of_aggregates(aggregates: Aggregates) -> dict[object, float]:
    found: dict[object, float] = dict.fromkeys(aggregates.metrics, 1)
    found |= {(each.period, each.variant_id): each.units for each in aggregates.units}
    for fields in map(astuple, aggregates.converters):
        found |= {(fields[:3], position): number for position, number in enumerate(fields[3:])}
    return found


@pytest.mark.asyncio
class SumsOverTimeContract:
    """This suite tests an adapter of `SumsOverTime`.

    It needs `sums_over_time` and its `tracked`, and the `events`, `conversions`, `assignments` and
    `identities` of the store beside it. `identities` may be None.
    """

    @pytest.mark.parametrize("has_follow_up", [False, True])
    async def test_each_time_has_the_sums_of_an_analysis_at_that_time(
        self,
        sums_over_time: SumsOverTime,
        tracked: TrackedEvents,
        events: EventStore,
        conversions: ConversionStore,
        assignments: AssignmentStore,
        identities: Identities | None,
        has_follow_up: bool,
    ) -> None:
        await _fill_store(events, conversions, assignments, identities)
        await _fill_events(tracked)
        events_until = at(180) if has_follow_up else None
        query = AggregateQuery(SCOPE, VARIANTS, "user", MEASURES, ("os",), events_until)
        answers = await sums_over_time.sums_over_time(query, TIMES)
        for time, answer in zip(TIMES, answers, strict=True):
            expected = _numbers_of_sums(await tracked.sums(query.as_of(time)))
            assert _numbers_of_sums(answer) == pytest.approx(expected, rel=1e-9, abs=1e-6)

    async def test_products_over_time_are_centred_however_large_the_values(
        self, sums_over_time: SumsOverTime, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await events.add_exposures(X, [Exposure(unit, VARIANTS[0], NOON, True) for unit in "uvw"])
        await tracked.add([Event("user", unit, "buy", "1", 1e12, at(1)) for unit in "uvw"])
        await tracked.add([Event("user", "w", "buy", "2", 3, at(2))])
        scope, spent = ExposureScope(X, until=at(2)), Measure((Figure("sum", "buy"),))
        query = AggregateQuery(scope, VARIANTS, "user", (spent,))
        answers = await sums_over_time.sums_over_time(query, [NOON, at(1), at(2)])
        values = [sums.cells[0].moments.values for [sums] in answers]
        assert [each.mean for each in values] == [0, 1e12, 1e12 + 1]
        assert [each.squares for each in values] == pytest.approx([0, 0, 6])

    async def test_no_units_give_no_cells_at_any_time(self, sums_over_time: SumsOverTime) -> None:
        query = AggregateQuery(SCOPE, VARIANTS, "user", MEASURES)
        answers = await sums_over_time.sums_over_time(query, TIMES[:2])
        assert [[sums.cells for sums in each] for each in answers] == [[[]] * len(MEASURES)] * 2
        assert await sums_over_time.sums_over_time(query, []) == []


@pytest.mark.asyncio
class ConversionsOverTimeContract:
    """This suite tests an adapter of `ConversionsOverTime`.

    It needs `conversions_over_time`, and the `events`, `conversions`, `assignments` and
    `identities` of its store. `identities` may be None.
    """

    async def test_each_time_has_the_aggregates_until_that_time(
        self,
        conversions_over_time: ConversionsOverTime,
        events: EventStore,
        conversions: ConversionStore,
        assignments: AssignmentStore,
        identities: Identities | None,
    ) -> None:
        await _fill_store(events, conversions, assignments, identities)
        answers = await conversions_over_time.aggregates_over_time(SCOPE, TIMES)
        for time, answer in zip(TIMES, answers, strict=True):
            expected = _numbers_of_aggregates(await events.aggregates(replace(SCOPE, until=time)))
            assert _numbers_of_aggregates(answer) == pytest.approx(expected, rel=1e-9, abs=1e-6)

    async def test_an_empty_experiment_has_nothing_at_any_time(
        self, conversions_over_time: ConversionsOverTime
    ) -> None:
        answers = await conversions_over_time.aggregates_over_time(SCOPE, TIMES[:2])
        assert [_numbers_of_aggregates(each) for each in answers] == [{}, {}]
        assert await conversions_over_time.aggregates_over_time(SCOPE, []) == []

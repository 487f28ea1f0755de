"""The suite of the fields that only an adapter with `ExtendedMetrics` is given."""

from datetime import timedelta
from math import ceil, log
from random import Random

import pytest
from msgspec.structs import replace

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.ports import (
    AggregateQuery,
    Bucket,
    Conversion,
    ConversionStore,
    Event,
    EventStore,
    Exposure,
    ExposureScope,
    ExtendedMetrics,
    Figure,
    Measure,
    Sums,
    SumsOverTime,
    TrackedEvents,
    bucket_of,
    histogram_of,
)

X, A, B = new_id(), new_id(), new_id()
HOUR, KEY = timedelta(hours=1), AWKWARD_IDS[0]
VALUES = Measure((Figure("count", "buy"),), has_histogram=True)


def _event(name: str, value: float, minutes: float = 0, **has: str | float) -> Event:
    return Event("user", "u", name, new_id(), value, at(minutes), has or None)


def _query(*measures: Measure) -> AggregateQuery:
    return AggregateQuery(ExposureScope(X, until=at(120)), (A, B), "user", measures)


async def _expose(events: EventStore, *units: str, minutes: float = 0) -> None:
    await events.add_exposures(X, [Exposure(unit, A, at(minutes), True) for unit in units])


def _histograms(answers: list[Sums]) -> list[dict[object, tuple[Bucket, ...]]]:
    return [{(c.period, c.variant_id): c.histogram for c in sums.cells} for sums in answers]


@pytest.mark.asyncio
class ExtendedMetricsContract:
    """This suite tests an adapter of `ExtendedMetrics`.

    It needs `extended_metrics`, its `tracked` and `sums_over_time`, and the `events` and
    `conversions` of the store beside it.
    """

    async def test_a_property_counts_only_as_a_number_or_numeric_text_in_range(
        self,
        extended_metrics: ExtendedMetrics,
        tracked: TrackedEvents,
        events: EventStore,
        conversions: ConversionStore,
    ) -> None:
        numbers: list[str | float] = [12.5, -3, "12.5", "-3", "+4", "5.", ".5", "007", "1E3"]
        numbers += ["25e-1", 0, 5e-324, "1e-999", f"0.{'0' * 250}1", f"2.{'0' * 250}"]
        others: list[str | float] = [True, "", " 1", "1\n", "1,200", "1_0", "0x1", "NaN", "inf"]
        others += ["\u0663", "1e", ".", "-", "1e999", "1e99999999", "9" * 255, 2e15, -1e300]
        await _expose(events, "u")
        await tracked.add([_event("buy", 100, 0, **{KEY: each}) for each in numbers + others])
        await tracked.add([_event("buy", 100), _event("buy", 100, -30, **{KEY: "6"})])
        await conversions.add(X, [Conversion("u", "buy", 100, None, NOON)], False)
        total, count = (Figure(kind, "buy", value_property=KEY) for kind in ("sum", "count"))
        query = _query(
            Measure((total, count, replace(total, baseline=HOUR))),
            Measure((count,), has_histogram=True),
        )
        await extended_metrics.check_query(query)
        [[sums], [quantile]] = [each.cells for each in await tracked.sums(query)]
        assert sums.moments.centre == pytest.approx((1040, len(numbers), 6))
        assert quantile.histogram == histogram_of([[bucket_of(float(n)) for n in numbers]])

    async def test_units_with_an_event_that_has_no_number_or_a_negative_one_are_counted(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        sent: dict[str, dict[str, str | float]] = {"none": {}, "other": {"other": 1}}
        sent |= {"text": {KEY: "$3"}, "zero": {KEY: 0}, "negative": {KEY: -1}}
        await _expose(events, *sent, "u")
        await tracked.add([replace(_event("buy", -1, 0, **sent[id]), unit_id=id) for id in sent])
        await tracked.add([_event("buy", 1, -30), _event("buy", 1, -30, **{KEY: -1})])
        total, count = (Figure(kind, "buy", value_property=KEY) for kind in ("sum", "count"))
        answers = await tracked.sums(
            _query(
                Measure((Figure("count", "buy"), total), is_ratio=True),
                Measure((count,), has_histogram=True),
                VALUES,
            )
        )
        found = [sums.cells[0].diagnostics for sums in answers]
        assert [(d.without_number, d.below_zero) for d in found] == [(3, 0), (3, 1), (0, 5)]

    async def test_a_subtracted_event_is_taken_off_by_its_size_in_a_baseline_too(
        self, tracked: TrackedEvents, events: EventStore, conversions: ConversionStore
    ) -> None:
        await _expose(events, "u")
        sent = [("buy", 100, 0), ("buy", -1, 0), (KEY, 20, 1), (KEY, -4, 1), (KEY, 8, 999)]
        await tracked.add([_event(*each) for each in (*sent, ("buy", 50, -30), (KEY, 7, -20))])
        await conversions.add(X, [Conversion("u", KEY, 2, None, NOON)], False)
        net = Figure("sum", "buy", subtract=KEY)
        [sums] = await tracked.sums(_query(Measure((net, replace(net, baseline=HOUR)))))
        assert sums.cells[0].moments.centre == (73, 43)

    async def test_each_currency_has_its_factor_and_any_other_is_left_out_and_reported(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u", "v")
        sent = {"EUR": 10, "jpy": 1000, "usd": 1e6, "CHF": 1e6, "JPY": 5e-324}
        await tracked.add([_event("buy", value, currency=code) for code, value in sent.items()])
        await tracked.add([_event("buy", 1e6), _event("refund", 500, currency="JPY")])
        await tracked.add([_event("buy", 2000, -30, currency="JPY")])
        net = Figure("sum", "buy", subtract="refund", currency=(("EUR", 1), ("JPY", 0.006)))
        [sums] = await tracked.sums(_query(Measure((net, replace(net, baseline=HOUR)))))
        [cell] = sums.cells
        assert cell.moments.centre == pytest.approx((13 / 2, 12 / 2))
        assert (sums.currencies, sums.unconverted_currencies) == ((), ("CHF", "USD"))
        assert cell.diagnostics.unconverted == 1

    async def test_events_count_from_after_the_exposure_and_a_unit_waits_until_then(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u")
        await _expose(events, "just in time", minutes=90)
        await _expose(events, "too new", minutes=91)
        await tracked.add([_event("buy", *each) for each in ((1, 29), (2, 30), (4, 59), (8, 60))])
        late = Figure("sum", "buy", after=HOUR / 2)
        answers = await tracked.sums(_query(Measure((late,)), Measure((late,), window=HOUR)))
        values = [sums.cells[0].moments.values for sums in answers]
        assert [(each.units, each.mean) for each in values] == [(2, 7), (1, 6)]

    async def test_a_histogram_has_each_units_events_by_bucket_and_rank(
        self, tracked: TrackedEvents, events: EventStore
    ) -> None:
        await _expose(events, "u", "v", "with no event")
        await tracked.add([_event("buy", value) for value in (-5, 0, 1, 1.02, 1e15, 1e15)])
        await tracked.add([replace(_event("buy", 1.01), unit_id="v")])
        lowest, highest = bucket_of(0), ceil(log(1e15) / log(1.02))
        [sums] = await tracked.sums(_query(VALUES))
        assert sums.cells[0].histogram == (
            Bucket(lowest, events=2, largest=0, ranks=11, rank_squares=61, unit_events=12),
            Bucket(0, events=1, largest=0, ranks=4, rank_squares=16, unit_events=6),
            Bucket(1, events=2, largest=1, ranks=4, rank_squares=10, unit_events=7),
            Bucket(highest, events=2, largest=1, ranks=3, rank_squares=5, unit_events=12),
        )
        rows = [row async for page in tracked.units(_query(VALUES, VALUES)) for row in page]
        assert {row.unit_id: [*map(list, row.buckets)] for row in rows} == {
            "u": [[highest, highest, 1, 0, lowest, lowest]] * 2,
            "v": [[1]] * 2,
            "with no event": [[]] * 2,
        }

    async def test_each_time_has_the_histograms_and_sums_of_an_analysis_at_that_time(
        self, sums_over_time: SumsOverTime, tracked: TrackedEvents, events: EventStore
    ) -> None:
        random, units, minutes = Random(1), [f"u{n}" for n in range(60)], range(0, 140, 10)
        pick = random.choice
        await events.add_exposures(
            X, [Exposure(unit, pick((A, B)), at(pick(minutes)), True) for unit in units]
        )
        sent = [
            _event(pick(("buy", "refund")), random.gauss(20, 15), pick(minutes), ms=pick("123x"))
            for _ in range(2000)
        ]
        await tracked.add([replace(event, unit_id=pick(units)) for event in sent])
        late = Figure("count", "buy", value_property="ms", after=HOUR / 3)
        query = _query(
            VALUES,
            Measure((replace(late, kind="sum", subtract="refund"),)),
            Measure((late,), has_histogram=True),
            replace(VALUES, window=HOUR / 2),
        )
        query = replace(query, scope=ExposureScope(X, (at(50),), at(100)), events_until=at(120))
        times = [at(-10), at(30) - timedelta(microseconds=1), at(30), at(110), at(200)]
        answers = await sums_over_time.sums_over_time(query, times)
        for time, answer in zip(times, answers, strict=True):
            expected = await tracked.sums(query.as_of(time))
            assert _histograms(answer) == _histograms(expected)
            means = [
                {(cell.period, cell.variant_id): cell.moments.values.mean for cell in each[1].cells}
                for each in (answer, expected)
            ]
            assert means[0] == pytest.approx(means[1])

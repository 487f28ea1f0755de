from datetime import timedelta
from random import Random

import numpy as np
import pytest
from msgspec import to_builtins
from msgspec.structs import astuple, replace

from adapters import contracts
from adapters.contracts.samples import at, new_id
from adapters.postgres import paging
from adapters.postgres import sums as postgres_sums
from adapters.support import interval_rows
from domain import ports
from domain.analysis.histogram import QuantileFunction, value_at
from domain.ports import Cap, Figure, Measure

PAIRS = [
    ("memory", "memory"),
    ("postgres", "postgres"),
    ("memory", "postgres"),
    ("postgres", "memory"),
    ("postgres", "clickhouse"),
    ("memory", "clickhouse"),
]


def flat(value):
    if isinstance(value, dict):
        value = list(value.values())
    return [x for item in value for x in flat(item)] if isinstance(value, list | tuple) else [value]


def name_of(pair):
    return "store {}, events {}".format(*pair)


class Adapters:
    """These are the ports of a `pair` of adapters, for the store and for the events."""

    @pytest.fixture
    async def identities(self, container):
        return await container.get(ports.Identities)

    @pytest.fixture
    def container(self, request, pair, wire, on_postgres, monkeypatch):
        monkeypatch.setattr(paging, "PAGE_SIZE", 20)
        monkeypatch.setattr(paging, "BLOCK_BYTES", 2000)
        monkeypatch.setattr(interval_rows, "BLOCK_BYTES", 20_000)
        store, events = pair
        chosen = {"SORTITION_ADAPTER_STORE": store, "SORTITION_ADAPTER_EVENTS": events}
        if events == "clickhouse":
            monkeypatch.setattr("adapters.clickhouse.sums.PAGE_SIZE", 20)
            url = request.getfixturevalue("clickhouse").new_database()
            chosen["SORTITION_CLICKHOUSE_URL"] = url
        return wire(on_postgres | chosen)

    @pytest.fixture
    async def tracked(self, container):
        return await container.get(ports.TrackedEvents)

    @pytest.fixture
    async def events(self, container):
        return await container.get(ports.EventStore)

    @pytest.fixture
    async def conversions(self, container):
        return await container.get(ports.ConversionStore)

    @pytest.fixture
    async def assignments(self, container):
        return await container.get(ports.AssignmentStore)


class TestOverTimeWithEachStore(Adapters, contracts.SumsOverTimeContract):
    @pytest.fixture(
        params=[
            pytest.param(pair, marks=[pytest.mark.slow] if "clickhouse" in pair else [])
            for pair in PAIRS
        ],
        ids=name_of,
    )
    def pair(self, request):
        return request.param

    @pytest.fixture
    async def sums_over_time(self, container, tracked):
        assert await container.get(ports.SumsOverTime) is tracked
        return tracked


class TestExtendedMetricsWithEachAdapter(Adapters, contracts.ExtendedMetricsContract):
    @pytest.fixture(
        params=[*PAIRS[:2], pytest.param(PAIRS[-1], marks=pytest.mark.slow)], ids=name_of
    )
    def pair(self, request):
        return request.param

    @pytest.fixture
    async def extended_metrics(self, container):
        return await container.get(ports.ExtendedMetrics)

    @pytest.fixture
    async def sums_over_time(self, container):
        return await container.get(ports.SumsOverTime)

    async def test_quantiles_are_those_of_numpy_within_a_bucket(self, tracked, events):
        x, arm, values = new_id(), new_id(), np.random.default_rng(1).lognormal(3, 2, 2000)
        await events.add_exposures(
            x, [ports.Exposure(f"u{n}", arm, at(0), True) for n in range(99)]
        )
        await tracked.add(
            [
                ports.Event("user", f"u{n % 99}", "e", str(n), v, at(1))
                for n, v in enumerate(values.tolist())
            ]
        )
        measures = (Measure((Figure("count", "e"),), has_histogram=True),)
        query = ports.AggregateQuery(ports.ExposureScope(x, until=at(1)), (arm,), "user", measures)
        [sums] = await tracked.sums(query)
        function, shares = (
            QuantileFunction([(1, sums.cells[0].histogram)]),
            (0.001, 0.5, 0.95, 0.999),
        )
        expected = np.quantile(values, shares, method="inverted_cdf")
        assert [value_at(function.position(p)) for p in shares] == pytest.approx(expected, rel=0.02)


class TestWithEachStore(
    Adapters,
    contracts.TrackedEventsContract,
    contracts.IdentitiesContract,
    contracts.ErasableEventsContract,
    contracts.ExpiringEventsContract,
    contracts.EventCatalogContract,
    contracts.RankedEventNamesContract,
    contracts.ActiveUnitsContract,
):
    @pytest.fixture(params=PAIRS, ids=name_of)
    def pair(self, request):
        return request.param

    @pytest.fixture
    async def catalog(self, container):
        return await container.get(ports.EventCatalog)

    @pytest.fixture
    async def ranked(self, container):
        return await container.get(ports.RankedEventNames)

    @pytest.fixture
    async def active_units(self, container):
        return await container.get(ports.ActiveUnits)

    @pytest.fixture
    async def expiring_events(self, container):
        return await container.get(ports.ExpiringEvents)

    @pytest.fixture
    async def erasable_events(self, container):
        return await container.get(ports.ErasableEvents)

    @pytest.mark.parametrize("pair", [("postgres", "postgres")], ids=name_of)
    @pytest.mark.parametrize("since", ["infinity", at(60).isoformat()])
    async def test_events_that_are_looked_up_by_id_sum_as_those_that_are_scanned(
        self, container, wire, monkeypatch, since
    ):
        forced = postgres_sums._UNITS.replace("ELSE since END", f"ELSE '{since}'::timestamptz END")
        assert forced != postgres_sums._UNITS
        monkeypatch.setattr(postgres_sums, "_UNITS", forced)
        await self.test_random_events_sum_as_in_memory(container, wire)

    async def test_random_events_sum_as_in_memory(self, container, wire):
        x, arms, hour = new_id(), (new_id(), new_id()), timedelta(hours=1)
        spent, bought = Figure("sum", "buy", cap=Cap(0.9)), Figure("count", "buy", cap=Cap(value=2))
        earlier = Figure("sum", "buy", cap=Cap(0.8), baseline=hour, baseline_gap=hour / 6)
        net = Figure("sum", "buy", subtract="tap", currency=(("EUR", 1), ("3", 0.5)))
        late = Figure("count", "tap", value_property="where", after=hour / 4)
        measures = (
            Measure((net, spent, replace(net, baseline=hour)), is_ratio=True),
            Measure((Figure("count", "buy"),), window=hour, has_histogram=True),
            Measure((late,), has_histogram=True),
            Measure((spent, earlier, Figure("rate", "tap", baseline=2 * hour)), window=hour),
            Measure((spent, bought, earlier), is_ratio=True),
            Measure((bought, spent), is_ratio=True, window=hour),
            Measure((Figure("sum", "never sent"), spent), is_ratio=True),
            Measure((Figure("rate", "tap", (("where", ("app", "2")),), from_devices=False),)),
        )
        scope = ports.ExposureScope(x, (at(60),), at(170), ("u1",), at(5))

        async def sums(container):
            random = Random(3)
            pick, time = random.choice, lambda earliest=-120: at(random.randrange(earliest, 180))
            units = [f"u{n}" if n % 5 < 3 else f"anon_{n:022}" for n in range(300)]
            for visitor in units[3::5]:
                await (await container.get(ports.Identities)).link(
                    visitor, pick(units[:150:5]), time(-60), []
                )
            assigned = [ports.Assignment(x, unit, pick(arms), time(0)) for unit in units[::2]]
            await (await container.get(ports.AssignmentStore)).claim(assigned)
            seen = [
                ports.Exposure(u, pick(arms), time(0), True, None, pick((True, False)), has)
                for u in units
                for has in [pick(({"os": pick("ab"), "shop": random.randrange(30)}, {"os": ""}))]
            ]
            await (await container.get(ports.EventStore)).add_exposures(x, seen)
            own = [ports.Conversion(pick(units), "buy", 7, None, time()) for _ in range(100)]
            await (await container.get(ports.ConversionStore)).add(x, own, False)
            tracked = await container.get(ports.TrackedEvents)

            def properties():
                rare = pick(
                    ({"currency": pick(("eur", "JPY", "", 3))}, {ports.DATE_ONLY: True}, {})
                )
                return {"where": pick(("app", "web", 2))} | rare

            for from_device in (True, False):
                await tracked.add(
                    [
                        ports.Event(
                            "user", pick(units), pick(("buy", "tap")), str(random.randrange(9)),
                            random.gauss(20, 30), time(), properties(),
                            from_device, None if from_device else pick((None, time())),
                        )
                        for _ in range(1500)
                    ]
                )  # fmt: skip
            query = ports.AggregateQuery(scope, arms, "user", measures, ("os", "shop"), at(175))
            answers = await tracked.sums(query)
            assert all(sums.unmerged_cells for sums in answers)

            def in_order(cells):
                return sorted(cells, key=lambda cell: str((astuple(cell)[:4], cell.missing)))

            def without_baselines(cell):
                return replace(cell, moments=cell.moments.values)

            return [
                replace(
                    sums,
                    cells=in_order(sums.cells),
                    unmerged_cells=in_order(map(without_baselines, sums.unmerged_cells)),
                )
                for sums in answers
            ]

        found, expected = [flat(to_builtins(await sums(each))) for each in (container, wire({}))]
        assert found == pytest.approx(expected, abs=1e-6)

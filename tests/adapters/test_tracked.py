from datetime import timedelta
from random import Random

import pytest
from msgspec import to_builtins

from adapters import contracts
from adapters.contracts.samples import at, new_id
from adapters.postgres import paging
from domain import ports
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


class TestWithEachStore(
    contracts.TrackedEventsContract,
    contracts.IdentitiesContract,
    contracts.ErasableEventsContract,
    contracts.ExpiringEventsContract,
):
    @pytest.fixture
    async def expiring_events(self, container):
        return await container.get(ports.ExpiringEvents)

    @pytest.fixture
    async def erasable_events(self, container):
        return await container.get(ports.ErasableEvents)

    @pytest.fixture
    async def identities(self, container):
        return await container.get(ports.Identities)

    @pytest.fixture(params=PAIRS, ids="store {0[0]}, events {0[1]}".format)
    def container(self, request, wire, on_postgres, monkeypatch):
        monkeypatch.setattr(paging, "PAGE_SIZE", 20)
        monkeypatch.setattr(paging, "BLOCK_BYTES", 2000)
        store, events = request.param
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

    async def test_random_events_sum_as_in_memory(self, container, wire):
        x, arms, hour = new_id(), (new_id(), new_id()), timedelta(hours=1)
        spent, bought = Figure("sum", "buy", cap=Cap(0.9)), Figure("count", "buy", cap=Cap(value=2))
        earlier = Figure("sum", "buy", cap=Cap(0.8), baseline=hour)
        measures = (
            Measure((spent, earlier, Figure("rate", "tap", baseline=2 * hour)), window=hour),
            Measure((spent, bought, earlier), is_ratio=True),
            Measure((Figure("rate", "tap", (("where", ("app", "2")),), from_devices=False),)),
        )
        scope = ports.Scope(x, (at(60),), at(170), ("u1",), at(5))

        async def sums(container):
            random = Random(3)
            pick, time = random.choice, lambda earliest=-120: at(random.randrange(earliest, 180))
            units = [f"u{n}" if n % 5 < 3 else f"anon_{n:022}" for n in range(300)]
            for visitor in units[3::5]:
                await (await container.get(ports.Identities)).link(
                    visitor, pick(units[:60:5]), at(0), []
                )
            assigned = [ports.Assignment(x, unit, pick(arms), time(0)) for unit in units[::2]]
            await (await container.get(ports.AssignmentStore)).claim(assigned)
            seen = [
                ports.Exposure(u, pick(arms), time(0), True, None, pick((True, False)), has)
                for u in units
                for has in [{"os": pick("ab"), "shop": random.randrange(30)}]
            ]
            await (await container.get(ports.EventStore)).add_exposures(x, seen)
            own = [ports.Conversion(pick(units), "buy", 7, None, time()) for _ in range(100)]
            await (await container.get(ports.ConversionStore)).add(x, own, False)
            tracked = await container.get(ports.TrackedEvents)
            for from_device in (True, False):
                await tracked.add(
                    [
                        ports.Event(
                            "user", pick(units), pick(("buy", "tap")), str(random.randrange(9)),
                            random.gauss(20, 30), time(), {"where": pick(("app", "web", 2))},
                            from_device, None if from_device else pick((None, time())),
                        )
                        for _ in range(1500)
                    ]
                )  # fmt: skip
            answers = await tracked.sums(
                ports.Question(scope, arms, "user", measures, ("os", "shop"))
            )
            return [
                flat([sums.cap, sorted(to_builtins(sums.cells), key=lambda c: str(flat(c)[:4]))])
                for sums in answers
            ]

        assert flat(await sums(container)) == pytest.approx(flat(await sums(wire({}))), abs=1e-6)

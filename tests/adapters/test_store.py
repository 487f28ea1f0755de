import asyncio
from random import Random

import pytest
from msgspec.structs import astuple

from adapters import contracts
from adapters.contracts.samples import NOON, at, new_id
from domain import ports


class Store(
    contracts.ExperimentStoreContract,
    contracts.AssignmentStoreContract,
    contracts.EnrollmentStoreContract,
    contracts.EventStoreContract,
    contracts.ConversionStoreContract,
    contracts.MetricStoreContract,
    contracts.FlagStoreContract,
    contracts.ResultStoreContract,
    contracts.CompletionDecisionsContract,
    contracts.InputChangesContract,
    contracts.ErasableStoreContract,
    contracts.PendingErasuresContract,
    contracts.ErasableAnalysisContract,
    contracts.KeyOrderContract,
    contracts.ConversionsOverTimeContract,
):
    @pytest.fixture
    async def conversions_over_time(self, container):
        adapter = await container.get(ports.ConversionsOverTime)
        assert "compat" not in type(adapter).__module__
        return adapter

    @pytest.fixture
    async def identities(self, container):
        return await container.get(ports.Identities)

    @pytest.fixture
    async def key_order(self, container):
        return await container.get(ports.KeyOrder)

    @pytest.fixture
    async def erasable_analysis(self, container):
        return await container.get(ports.ErasableAnalysis)

    @pytest.fixture
    async def pending_erasures(self, container):
        return await container.get(ports.PendingErasures)

    @pytest.fixture
    async def completions(self, container):
        return await container.get(ports.CompletionDecisions)

    @pytest.fixture
    async def input_changes(self, container):
        return await container.get(ports.InputChanges)

    @pytest.fixture
    async def erasable_store(self, container):
        return await container.get(ports.ErasableStore)

    @pytest.fixture
    async def metrics(self, container):
        return await container.get(ports.MetricStore)

    @pytest.fixture
    async def flag_store(self, container):
        return await container.get(ports.FlagStore)

    @pytest.fixture
    async def results(self, container):
        return await container.get(ports.ResultStore)

    @pytest.fixture
    async def conversions(self, container):
        return await container.get(ports.ConversionStore)

    @pytest.fixture
    async def experiments(self, container):
        return await container.get(ports.ExperimentStore)

    @pytest.fixture
    async def assignments(self, container):
        return await container.get(ports.AssignmentStore)

    @pytest.fixture
    async def enrollments(self, container):
        return await container.get(ports.EnrollmentStore)

    @pytest.fixture
    async def events(self, container):
        return await container.get(ports.EventStore)


class TestMemory(Store):
    @pytest.fixture
    def container(self, wire):
        return wire({})


class TestPostgres(Store):
    @pytest.fixture
    def container(self, wire, on_postgres):
        return wire(on_postgres)

    async def test_a_bad_row_fails_no_other_in_its_group(self, assignments):
        rows = [ports.Assignment(new_id(), unit, new_id(), NOON) for unit in ("a", "nul\0", "b")]
        a, bad, b = await asyncio.gather(
            *(assignments.claim([r]) for r in rows), return_exceptions=True
        )
        assert (a, b) == ([rows[0]], [rows[2]])
        assert isinstance(bad, Exception)

    async def test_instances_that_race_in_opposite_orders_agree(
        self, assignments, wire, on_postgres
    ):
        other = await wire(on_postgres).get(ports.AssignmentStore)
        for _ in range(5):
            experiment, ours, theirs = new_id(), new_id(), new_id()
            units = [f"u{n}" for n in range(500)]
            forward, backward = await asyncio.gather(
                assignments.claim([ports.Assignment(experiment, u, ours, NOON) for u in units]),
                other.claim([ports.Assignment(experiment, u, theirs, NOON) for u in units[::-1]]),
            )
            assert forward == backward[::-1]

    async def test_random_events_sum_as_in_memory(self, container, wire):
        async def sums(container):
            random = Random(7)
            events = await container.get(ports.EventStore)
            unit, time = lambda: f"u{random.randrange(300)}", lambda: at(random.randrange(100))
            assigned = [ports.Assignment(x, f"u{n}", arms[0], time()) for n in range(0, 300, 3)]
            await (await container.get(ports.AssignmentStore)).claim(assigned)
            for _ in range(6):
                seen = [
                    (unit(), random.choice(arms), time(), random.random() < 0.5) for _ in range(90)
                ]
                waits = random.random() < 0.5
                sent = [
                    ports.Exposure(*each, None, waits, None, waits and random.random() < 0.5)
                    for each in seen
                ]
                await events.add_exposures(x, sent)
                keys = [random.choice([None, str(random.randrange(400))]) for _ in range(150)]
                bought = [
                    (unit(), random.choice("ab"), random.gauss(5, 9), k, time()) for k in keys
                ]
                await events.add_conversions(x, [ports.Conversion(*each) for each in bought])
            scope = ports.ExposureScope(x, (at(30), at(60)), at(90), ("u1", "u2"), since=at(5))
            found = await events.aggregates(scope)
            rows = sorted(map(astuple, found.units)) + sorted(map(astuple, found.converters))
            return [value for row in rows for value in row] + list(astuple(found)[3:-1])

        x, arms = new_id(), (new_id(), new_id())
        assert await sums(container) == pytest.approx(await sums(wire({})), abs=1e-6)

    @pytest.mark.parametrize("seed", range(3))
    async def test_contested_keys_are_settled_as_in_memory(self, container, wire, seed):
        async def replies(container):
            random, said = Random(seed), []
            conversions = await container.get(ports.ConversionStore)
            for _ in range(150):
                device = random.choice([None, *"mno"])
                sent = [
                    ports.Conversion(
                        device or random.choice("mnop"), random.choice("ab"), n, k, NOON
                    )
                    for n, k in enumerate(map(str, random.choices(range(120), k=4)))
                ]
                said.append(await conversions.add(x, sent, by_device=bool(device)))
            events = await container.get(ports.EventStore)
            totals = sorted(map(astuple, (await events.totals(x)).conversions))
            return said, totals, (await events.aggregates(ports.ExposureScope(x))).key_conflicts

        x = new_id()
        assert await replies(container) == await replies(wire({}))

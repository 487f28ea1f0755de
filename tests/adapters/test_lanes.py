"""Long reads take only their own share of the connections, however many of them are waiting."""

import asyncio
from contextlib import asynccontextmanager
from threading import Event

import pytest

from adapters.clickhouse.connection import Connection
from adapters.contracts.samples import NOON, at, new_id
from adapters.postgres import cohorts, conversions_over_time, reports
from domain import ports

X, STUCK, A = new_id(), new_id(), new_id()
ERASURE = ports.Erasure(("leaver",), ("user",), (X,))


def query(experiment_id):
    scope = ports.ExposureScope(experiment_id, until=at(60))
    return ports.AggregateQuery(scope, (A,), "user", (ports.Measure((ports.Figure("sum", "b"),)),))


@pytest.fixture(params=["postgres", "clickhouse"])
def events_slot(request):
    chosen = {"SORTITION_ADAPTER_EVENTS": request.param}
    if request.param == "clickhouse":
        chosen["SORTITION_CLICKHOUSE_URL"] = request.getfixturevalue("clickhouse").new_database()
    return chosen


@pytest.fixture(params=["4", "10"], ids="a pool of {}".format)
async def container(request, wire, on_postgres, events_slot, monkeypatch):
    """A read of the experiment STUCK keeps its connection, and never ends."""
    begin_report = reports.begin_report

    async def begin_or_hang(connection, scope):
        while scope.experiment_id == STUCK:
            await asyncio.sleep(0.1)
            await connection.execute("SELECT")
        return await begin_report(connection, scope)

    for module in (cohorts, conversions_over_time, reports):
        monkeypatch.setattr(module, "begin_report", begin_or_hang)
    container = wire(on_postgres | events_slot | {"SORTITION_DATABASE_POOL_SIZE": request.param})
    seen = [ports.Exposure("u", A, NOON, True)]
    await (await container.get(ports.EventStore)).add_exposures(X, seen)
    await analyse(container, X)
    return container


async def analyse(container, experiment_id):
    await (await container.get(ports.TrackedEvents)).sums(query(experiment_id))
    await (await container.get(ports.EventStore)).aggregates(query(experiment_id).scope)


async def charts_and_downloads(container):
    async def read(pages):
        return [page async for page in pages]

    stuck = query(STUCK)
    await asyncio.gather(
        (await container.get(ports.SumsOverTime)).sums_over_time(stuck, [NOON]),
        (await container.get(ports.ConversionsOverTime)).aggregates_over_time(stuck.scope, [NOON]),
        (await container.get(ports.EventStore)).daily_exposures(stuck.scope),
        read((await container.get(ports.TrackedEvents)).units(stuck)),
        read((await container.get(ports.Cohorts)).members(stuck)),
    )


@asynccontextmanager
async def four_times_meanwhile(work):
    tasks = [asyncio.ensure_future(work()) for _ in range(4)]
    try:
        await asyncio.sleep(0.3)
        async with asyncio.timeout(15):
            yield
        assert not any(task.done() for task in tasks)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def test_an_analysis_does_not_wait_for_charts_or_downloads(container):
    async with four_times_meanwhile(lambda: charts_and_downloads(container)):
        await analyse(container, X)


async def test_an_erasure_does_not_wait_for_analyses_charts_or_downloads(container):
    async with (
        four_times_meanwhile(lambda: charts_and_downloads(container)),
        four_times_meanwhile(lambda: analyse(container, STUCK)),
    ):
        for port in (ports.ErasableStore, ports.ErasableAnalysis, ports.ErasableEvents):
            await (await container.get(port)).erase(ERASURE)


async def test_an_erasure_on_clickhouse_does_not_wait_for_lists_of_names(
    wire, clickhouse, monkeypatch
):
    container = wire({"SORTITION_CLICKHOUSE_URL": clickhouse.new_database()})
    tracked, may_answer, fetch = await container.get(ports.TrackedEvents), Event(), Connection.fetch
    await tracked.names(1)

    async def fetch_slowly(self, sql, *arguments):
        if "GROUP BY name" in sql:
            await self._call(lambda _client: may_answer.wait(30))
        return await fetch(self, sql, *arguments)

    monkeypatch.setattr(Connection, "fetch", fetch_slowly)
    try:
        async with four_times_meanwhile(lambda: tracked.names(1)):
            await tracked.erase(ERASURE)
            await tracked.distinct_names(1)
    finally:
        may_answer.set()

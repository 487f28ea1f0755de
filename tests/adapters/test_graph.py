import asyncio

import pytest

from adapters import contracts
from adapters.contracts.samples import at
from domain import ports
from tests.support.bolt import ScriptedBolt
from tests.support.processes import eventually

RECEIPT = ports.Receipt("r1", at(0), None, (ports.Item("p1"),))


class Graph(contracts.GraphContract, contracts.ErasableGraphContract):
    @pytest.fixture
    def erasable_graph(self, graph):
        return graph


class TestMemory(Graph):
    @pytest.fixture
    async def graph(self, wire):
        return await wire({}).get(ports.Graph)


class TestPostgres(Graph):
    @pytest.fixture
    async def graph(self, wire, on_postgres):
        return await wire(on_postgres).get(ports.Graph)

    async def test_a_purchase_that_the_server_refuses_is_bad_data(self, graph):
        with pytest.raises(ports.BadData):
            await graph.add([ports.Purchase("nul\0", RECEIPT)])


class TestWhatOneNeo4jCannotBeMadeToSay:
    """These need a cluster, roles, a failing disk, or a graph that takes hours to index."""

    @pytest.fixture
    def server(self):
        with ScriptedBolt() as server:
            yield server

    @pytest.fixture
    async def graph(self, wire, server):
        env = {"SORTITION_NEO4J_URL": server.url, "SORTITION_NEO4J_TIMEOUT_SECONDS": "1"}
        return await wire(env).get(ports.Graph)

    @pytest.mark.parametrize(
        ("code", "kind"),
        [
            ("DatabaseError.Statement.ExecutionFailed", ports.Unavailable),
            ("DatabaseError.General.UnknownError", ports.Unavailable),
            ("TransientError.General.MemoryPoolOutOfMemoryError", ports.Unavailable),
            ("ClientError.Transaction.TransactionTimedOut", ports.Unavailable),
            ("ClientError.Statement.SyntaxError", ports.Misconfigured),
            ("ClientError.Statement.TypeError", ports.BadData),
            ("ClientError.Security.Forbidden", ports.Unusable),
            ("ClientError.General.ForbiddenOnReadOnlyDatabase", ports.Unusable),
            ("ClientError.Cluster.NotALeader", ports.Unusable),
        ],
    )
    async def test_only_the_datas_fault_is_bad_data(self, graph, server, code, kind):
        server.failures[b"MERGE"] = f"Neo.{code}"
        with pytest.raises((ports.Unavailable, ports.BadData)) as raised:
            await graph.add([ports.Purchase("u1", RECEIPT)])
        assert type(raised.value) is kind

    async def test_a_graph_that_takes_no_writes_fails_its_check(self, graph, server):
        await graph.check()
        server.failures[b"MERGE"] = "Neo.ClientError.General.WriteOnReadOnlyAccessDatabase"
        with pytest.raises(ports.Unusable, match="takes no writes"):
            await graph.check()

    async def test_a_read_goes_to_the_leader_with_the_last_writes_bookmark(self, graph, server):
        await graph.add([ports.Purchase("u1", RECEIPT)])
        bookmark = f"after-{server.commits}".encode()
        await graph.purchases("u1")
        assert bookmark in server.begun[-1]
        assert b"mode" not in server.begun[-1]

    async def test_slow_constraints_are_named_and_left_to_finish(self, graph, server):
        server.constraints_may_finish.clear()
        for _ in range(4):
            with pytest.raises(ports.Unusable, match="constraints"):
                await graph.add([ports.Purchase("u1", RECEIPT)])
        server.constraints_may_finish.set()
        await asyncio.to_thread(eventually, lambda: server.commits == 4)
        assert len(server.begun) == 4
        assert all(b"tx_timeout\x00" in begin for begin in server.begun)
        await graph.add([ports.Purchase("u1", RECEIPT)])

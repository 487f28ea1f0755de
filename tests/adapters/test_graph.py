import asyncio

import neo4j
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


class TestNeo4j(Graph):
    @pytest.fixture
    def cypher(self, bolt):
        auth = bolt["SORTITION_NEO4J_USER"], bolt["SORTITION_NEO4J_PASSWORD"]
        with neo4j.GraphDatabase.driver(bolt["SORTITION_NEO4J_URL"], auth=auth) as driver:
            yield lambda query: [
                r.values() for r in driver.execute_query(query, database_="neo4j").records
            ]

    @pytest.fixture
    async def graph(self, wire, bolt, cypher):
        cypher("MATCH (n) DETACH DELETE n")
        return await wire(bolt).get(ports.Graph)

    async def test_the_graph_has_the_documented_shape(self, graph, cypher):
        milk = ports.Item("p1", "Oat milk", "Acme", "Dairy")
        for number in (1, 2, 1):
            await graph.add(
                [ports.Purchase("u1", ports.Receipt(f"r{number}", at(number), "Shop", (milk,)))]
            )
        assert cypher(
            "MATCH (r:Retailer)<-[:SHOPS_AT]-(u:User)-[e:PURCHASED]->(p:Product)"
            "-[:IN_CATEGORY]->(c:Category) "
            "RETURN r.name, u.user_id, e.receipt_ids, size(e.timestamps), e.times, p.product_id, "
            "p.name, p.brand, c.name"
        ) == [["Shop", "u1", ["r1", "r2"], 2, 2, "p1", "Oat milk", "Acme", "Dairy"]]

    @pytest.mark.parametrize(
        "node",
        [
            "User {user_id: 'a'}",
            "Product {product_id: 'a'}",
            "Category {name: 'a'}",
            "Retailer {name: 'a'}",
        ],
    )
    async def test_each_labels_id_is_unique(self, graph, cypher, node):
        await graph.add([])
        cypher(f"CREATE (:{node})")
        with pytest.raises(neo4j.exceptions.ConstraintError):
            cypher(f"CREATE (:{node})")

    async def test_a_wrong_password_is_named(self, wire, bolt):
        graph = await wire(bolt | {"SORTITION_NEO4J_PASSWORD": "wrong-password"}).get(ports.Graph)
        with pytest.raises(ports.Misconfigured, match="SORTITION_NEO4J_USER"):
            await graph.purchases("u1")

    async def test_its_check_leaves_nothing_behind(self, graph, cypher):
        await graph.check()
        assert cypher("MATCH (n) RETURN count(n)") == [[0]]

    async def test_a_purchase_that_breaks_someones_own_constraint_is_bad_data(self, graph, cypher):
        cypher("CREATE CONSTRAINT own IF NOT EXISTS FOR (n:Product) REQUIRE n.brand IS UNIQUE")
        first, second = (
            ports.Purchase("u1", ports.Receipt("r1", at(0), None, (ports.Item(id_, None, "Acme"),)))
            for id_ in ("p1", "p2")
        )
        try:
            await graph.add([first])
            with pytest.raises(ports.BadData):
                await graph.add([second])
        finally:
            cypher("DROP CONSTRAINT own")


class TestWhatOnlyNeo4jWouldSay:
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

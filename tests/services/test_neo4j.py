import asyncio
import uuid
from random import Random

import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import ConstraintError

from adapters import contracts
from adapters.contracts.samples import at
from domain import ports
from tests.support.java import neo4j_process


def bought(user_id, receipt_id, *product_ids):
    items = tuple(ports.Item(each, category=f"kind of {each[-1]}") for each in product_ids)
    return ports.Purchase(user_id, ports.Receipt(receipt_id, at(0), f"{receipt_id[-1]} Ltd", items))


class TestNeo4j(contracts.GraphContract, contracts.ErasableGraphContract):
    @pytest.fixture
    def erasable_graph(self, graph):
        return graph

    @pytest.fixture
    def cypher(self, neo4j):
        auth = neo4j["SORTITION_NEO4J_USER"], neo4j["SORTITION_NEO4J_PASSWORD"]
        with GraphDatabase.driver(neo4j["SORTITION_NEO4J_URL"], auth=auth) as driver:
            yield lambda query: [
                r.values() for r in driver.execute_query(query, database_="neo4j").records
            ]

    @pytest.fixture
    async def graph(self, wire, neo4j, cypher):
        cypher("MATCH (n) DETACH DELETE n")
        return await wire(neo4j).get(ports.Graph)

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
        with pytest.raises(ConstraintError):
            cypher(f"CREATE (:{node})")

    async def test_a_wrong_password_is_named(self, wire, neo4j):
        graph = await wire(neo4j | {"SORTITION_NEO4J_PASSWORD": "wrong-password"}).get(ports.Graph)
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

    async def test_two_nodes_with_one_id_are_named_until_one_is_removed(self, graph, cypher):
        cypher("DROP CONSTRAINT user_user_id IF EXISTS")
        cypher("CREATE (:User {user_id: 'ada'}), (:User {user_id: 'ada'})")
        with pytest.raises(ports.Misconfigured, match=r"same id.*user_user_id") as raised:
            await graph.check()
        assert "ada" not in str(raised.value)  # Anyone may read it in /ready.
        cypher("MATCH (u:User) WITH u LIMIT 1 DELETE u")
        await graph.check()

    async def test_a_missing_database_is_named(self, wire, neo4j):
        graph = await wire(neo4j | {"SORTITION_NEO4J_DATABASE": "typo"}).get(ports.Graph)
        with pytest.raises(ports.Misconfigured, match="database typo"):
            await graph.check()

    async def test_the_longest_ids_and_names_fit_into_the_indexes(self, graph):
        longest = "\N{GRINNING FACE}" * 500
        item = ports.Item(longest, longest, longest, longest)
        await graph.add([ports.Purchase(longest, ports.Receipt(longest, at(0), longest, (item,)))])
        assert (await graph.purchases(longest)).receipts == 1

    async def test_many_processes_write_one_user_at_once_and_each_receipt_counts_once(
        self, wire, neo4j, graph, cypher
    ):
        """Each writer has a driver of its own, and sends half of the receipts in its own order."""
        products = [f"p{n}" for n in range(6)]
        receipts = [bought("u1", f"r{n}", *Random(n).sample(products, 3)) for n in range(60)]

        async def write(writer):
            own = await wire(neo4j).get(ports.Graph)
            for purchase in Random(writer).sample(receipts[writer % 2 :: 2], 30):
                await own.add([purchase])

        await graph.check()
        await asyncio.gather(*map(write, range(8)))
        found = await graph.purchases("u1")
        assert (found.receipts, sum(product.times for product in found.products)) == (60, 180)
        assert cypher("MATCH ()-[e:PURCHASED]->() RETURN count(e), sum(e.times)") == [[6, 180]]
        assert cypher("MATCH ()-[e:SHOPS_AT]->() RETURN count(e)") == [[10]]
        assert cypher("MATCH ()-[e:IN_CATEGORY]->() RETURN count(e)") == [[6]]

    async def test_an_erasure_that_races_the_users_writes_blames_no_purchase(self, graph):
        erasure = ports.Erasure(("u1",), ("user",), ())

        async def write(writer):
            for number in range(15):
                await graph.add([bought(u, f"{writer}-{number}", "p1") for u in ("u1", "u2")])

        async def erase():
            for _ in range(30):
                await graph.erase(erasure)

        await graph.check()
        await asyncio.gather(erase(), *map(write, range(4)))
        assert (await graph.purchases("u2")).receipts == 60


async def test_what_was_written_outlasts_a_crash_and_the_adapter_goes_on(wire, neo4j_server):
    graph, user = await wire(neo4j_server.settings).get(ports.Graph), uuid.uuid4().hex
    await graph.migrate()
    await graph.add([bought(user, "r1", "p1")])
    neo4j_server.kill()
    restarting = asyncio.create_task(asyncio.to_thread(neo4j_server.start))
    failures = set()
    async with asyncio.timeout(120):
        while True:
            try:
                await graph.add([bought(user, "r2", "p1")])
                break
            except ports.Unavailable as error:
                failures.add(type(error))
                await asyncio.sleep(0.05)
    await restarting
    assert failures == {ports.Unavailable}
    assert (await graph.purchases(user)).receipts == 2


async def test_a_read_only_neo4j_is_named(wire):
    with neo4j_process() as server:
        with server.configuration.open("a") as file:
            file.write("server.databases.default_to_read_only=true\n")
        server.stop()
        server.start()
        graph = await wire(server.settings).get(ports.Graph)
        with pytest.raises(ports.Unusable, match="takes no writes"):
            await graph.migrate()

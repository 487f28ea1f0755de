import neo4j
import pytest

from adapters import contracts
from adapters.contracts.samples import at
from domain import ports


class TestMemory(contracts.GraphContract):
    @pytest.fixture
    async def graph(self, wire):
        return await wire({}).get(ports.Graph)


class TestPostgres(contracts.GraphContract):
    @pytest.fixture
    async def graph(self, wire, on_postgres):
        return await wire(on_postgres).get(ports.Graph)


class TestNeo4j(contracts.GraphContract):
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

import json

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters import contracts
from adapters.json_codec.codec import JsonCodec
from application.flags.ingestion_flag import OwnIngestionFlag
from application.flags.manage import ManageFlags
from domain import ports
from tests.support.strategies import json_values
from tests.support.stubs import Stub, receipt


class TestMemory(contracts.StreamContract):
    @pytest.fixture
    async def stream(self, wire):
        return await wire({"SORTITION_ADAPTER_STREAM": "memory"}).get(ports.Stream)

    @pytest.fixture
    def publish(self, stream):
        async def publish(source, events):
            for event in events:
                stream.publish(source, event)

        return publish

    @pytest.fixture
    def dead_letters(self, stream):
        async def read():
            return [event for event, _ in stream.dead]

        return read


class TestJsonCodec(contracts.CodecContract):
    @pytest.fixture
    async def codec(self, wire):
        return await wire({}).get(ports.Codec)

    @pytest.fixture
    def encode(self):
        def encode(source, purchase):
            event = msgspec.to_builtins(purchase.receipt) | {"user_id": purchase.user_id}
            if source == "factoids":
                event["order_id"], event["occurred_at"] = (
                    event.pop("receipt_id"),
                    event.pop("purchased_at"),
                )
                event |= {"source": "SHOP", "type": "ORDER_FINALIZED"}
            return json.dumps(event).encode()

        return encode

    @pytest.mark.parametrize(
        ("source", "event"),
        [
            ("receipts", receipt("r1") | {"user_id": "u1", "status": "PENDING"}),
            ("receipts", {"status": "PENDING"}),
            ("factoids", {"source": "SHOP", "type": "CART_OPENED", "items": 3}),
            ("factoids", {"source": "APP", "type": "ORDER_FINALIZED"}),
        ],
    )
    def test_what_is_no_finished_purchase_is_not_kept(self, codec, source, event):
        assert codec.decode(source, json.dumps(event).encode()) is None

    def test_an_integer_id_is_its_text(self, codec):
        event = receipt(7, 8) | {"user_id": 123, "status": "FINISHED", "extra": {}}
        found = codec.decode("receipts", json.dumps(event).encode())
        assert (found.user_id, found.receipt.receipt_id, found.receipt.items[0].product_id) == (
            "123",
            "7",
            "8",
        )


@given(st.sampled_from(["user_id", "receipt_id", "purchased_at", "items", "status"]), json_values)
def test_no_value_in_an_event_does_worse_than_bad_data(field, value):
    event = json.dumps(receipt("r1") | {"user_id": "u1", field: value}).encode()
    try:
        found = JsonCodec().decode("receipts", event)
    except ports.BadData:
        return
    assert found is None or (isinstance(found.user_id, str) and found.receipt.items)


class TestStaticFlag(contracts.FlagContract):
    @pytest.fixture
    async def flag(self, wire):
        return await wire({"SORTITION_FLAG_USERS": "on, é/on"}).get(ports.Flag)

    async def test_a_higher_percentage_keeps_those_who_were_in(self, wire):
        users = [f"u{n}" for n in range(10_000)]
        flags = [
            await wire({"SORTITION_FLAG_PERCENTAGE": p}).get(ports.Flag)
            for p in ("10", "50", "100")
        ]
        tenth, half, everyone = [await flag.enabled(users) for flag in flags]
        assert tenth < half < everyone == set(users)
        assert len(tenth) == pytest.approx(1000, abs=100)


class TestOwnFlag(contracts.FlagContract):
    OWN = {"SORTITION_ADAPTER_FLAG": "sortition"}
    LISTED = {"attribute": "unit_id", "op": "in", "value": ["on", "é/on"]}
    FLAG = {
        "name": ports.INGESTION_FLAG,
        "default": False,
        "rules": [{"targeting": [LISTED], "value": True}],
    }

    @pytest.fixture
    async def flag(self, wire):
        container = wire(self.OWN)
        await (await container.get(ManageFlags)).create("ada", self.FLAG)
        return await container.get(ports.Flag)

    async def test_a_process_that_has_just_started_does_not_take_it_for_off(self, wire, postgres):
        env = self.OWN | {"SORTITION_ADAPTER_STORE": "postgres"}
        env["SORTITION_DATABASE_URL"] = postgres.new_database()
        await (await wire(env).get(ManageFlags)).create("ada", self.FLAG)
        assert await (await wire(env).get(ports.Flag)).enabled(["on", "off"]) == {"on"}

    @pytest.mark.parametrize("flags", [[], [FLAG | {"archived": True}]])
    async def test_one_that_is_missing_is_off_and_the_check_says_so(self, wire, flags):
        container = wire(self.OWN)
        for each in flags:
            await (await container.get(ManageFlags)).create("ada", each)
        flag = await container.get(OwnIngestionFlag)
        assert await flag.enabled(["on"]) == set()
        with pytest.raises(ports.Unusable, match="treated as off"):
            await flag.check()

    async def test_one_that_is_not_a_boolean_is_neither_on_nor_off(self, wire):
        container = wire(self.OWN)
        text = {"name": ports.INGESTION_FLAG, "default": "true"}
        await (await container.get(ManageFlags)).create("ada", text)
        flag = await container.get(OwnIngestionFlag)
        with pytest.raises(ports.Unusable, match="not a boolean"):
            await flag.enabled(["on"])
        with pytest.raises(ports.Unusable, match="not a boolean"):
            await flag.check()


class TestOfrepFlag(contracts.FlagContract):
    @pytest.fixture
    def service(self):
        def answer(request, body):
            assert request.path == "/ofrep/v1/evaluate/flags/consumer_graph_ingestion"
            stub.asked.append(user := json.loads(body)["context"]["targetingKey"])
            if user.startswith("gets "):
                return int(user[5:]), b"<html>", {}
            return stub.reply or (200, {"value": user in ("on", "é/on")}, {})

        with Stub(answer) as stub:
            stub.asked, stub.reply = [], None
            yield stub

    @pytest.fixture
    async def flag(self, wire, service):
        env = {"SORTITION_FLAG_URL": service.url, "SORTITION_FLAG_CACHE_SECONDS": "600"}
        return await wire(env).get(ports.Flag)

    async def test_answers_are_cached(self, flag, service):
        assert [await flag.enabled(["on", "off"]) for _ in range(2)] == [{"on"}, {"on"}]
        assert sorted(service.asked) == ["off", "on"]

    @pytest.mark.parametrize(
        "reply", [(404, {"errorCode": "FLAG_NOT_FOUND"}), (200, {"reason": "DISABLED"})]
    )
    async def test_a_flag_that_is_absent_is_off(self, flag, service, reply):
        service.reply = (*reply, {})
        assert await flag.enabled(["on"]) == set()

    @pytest.mark.parametrize(
        "reply", [(500, {}), (401, b""), (404, b"<html>"), (200, {"value": "yes"})]
    )
    async def test_a_failure_is_not_taken_for_off(self, flag, service, reply):
        service.reply = (*reply, {})
        with pytest.raises(ports.Unavailable):
            await flag.enabled(["on"])
        service.reply = None
        assert await flag.enabled(["on"]) == {"on"}

    @pytest.mark.parametrize(
        "wait", ["30", "Fri, 01 Jan 2100 00:00:00 GMT", "Fri Jan  1 00:00:00 2100"]
    )
    async def test_it_is_left_alone_for_as_long_as_it_asks(self, flag, service, wait):
        service.reply = 429, {}, {"Retry-After": wait}
        for _ in range(2):
            with pytest.raises(ports.Unavailable):
                await flag.enabled(["on"])
        assert service.asked == ["on"]

    @pytest.mark.parametrize("status", [403, 500])
    async def test_a_user_for_whom_alone_it_keeps_failing_is_bad_data(self, flag, status):
        for _ in range(7):
            with pytest.raises(ports.Unavailable):
                await flag.enabled(["on", f"gets {status}"])
        with pytest.raises(ports.BadData, match=str(status)):
            await flag.enabled(["on", f"gets {status}"])

    async def test_no_user_is_blamed_for_a_service_that_fails_for_all(self, flag, service):
        service.reply = 500, {}, {}
        for _ in range(10):
            with pytest.raises(ports.Unavailable):
                await flag.enabled(["on"])

    @pytest.mark.parametrize(
        ("reply", "named"),
        [((404, {"errorCode": "FLAG_NOT_FOUND"}), "FLAG_NOT_FOUND"), ((401, {}), "401")],
    )
    async def test_a_missing_flag_or_a_refused_token_is_named(self, flag, service, reply, named):
        service.reply = 400, {"errorCode": "INVALID_CONTEXT"}, {}
        await flag.check()
        service.reply = (*reply, {})
        with pytest.raises(ports.Unusable, match=named):
            await flag.check()


@pytest.mark.parametrize(
    ("written", "total"), [(2.5, 2.5), (3, 3), ("2.50", 2.5), ({"amount": 1}, None), ("n/a", None)]
)
def test_a_total_is_read_if_it_can_be_and_never_costs_the_receipt(written, total):
    event = json.dumps(receipt("r1") | {"user_id": "u", "total": written}).encode()
    assert JsonCodec().decode("receipts", event).receipt.total == total

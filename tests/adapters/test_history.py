import msgspec
import pytest

from adapters import contracts
from adapters.contracts.samples import NOON
from domain import ports
from tests.support.stubs import HistoryApi


class TestMemory(contracts.HistoryContract):
    @pytest.fixture
    async def history(self, wire):
        return await wire({"SORTITION_ADAPTER_HISTORY": "memory"}).get(ports.History)

    @pytest.fixture
    def give_history(self, history):
        return history.receipts.__setitem__


class TestHttp(contracts.HistoryContract):
    @pytest.fixture
    def api(self):
        with HistoryApi() as api:
            yield api

    @pytest.fixture
    async def history(self, wire, api):
        env = {"SORTITION_HISTORY_URL": f"{api.url}/v1", "SORTITION_HISTORY_TOKEN": "t0ken"}
        return await wire(env).get(ports.History)

    @pytest.fixture
    def give_history(self, api):
        def give(user_id, receipts):
            api.receipts[user_id] = msgspec.to_builtins(receipts)

        return give

    async def test_the_token_and_time_are_sent(self, history, api):
        await history.page("u1", NOON, None)
        [call] = api.calls
        assert (call["token"], call["since"]) == ("Bearer t0ken", "2026-01-05T12:00:00Z")

    @pytest.mark.parametrize(
        ("status", "header", "wait"),
        [
            (429, "7", 7),
            (503, "Wed, 21 Oct 2015 07:28:00 GMT", 0),
            (503, "Sun Nov  6 08:49:37 1994", 0),
            (500, "soon", None),
        ],
    )
    async def test_what_may_pass_is_unavailable(self, history, api, status, header, wait):
        api.troubles["u1"] = [(status, b"", {"Retry-After": header})]
        with pytest.raises(ports.Unavailable) as raised:
            await history.page("u1", NOON, None)
        assert raised.value.retry_after == wait

    @pytest.mark.parametrize(
        ("status", "body"),
        [
            (401, b""),
            (302, b""),
            (200, b"<html>"),
            (200, {}),
            (200, {"receipts": [{"receipt_id": "r"}]}),
        ],
    )
    async def test_what_will_not_pass_is_bad_data(self, history, api, status, body):
        api.troubles["u1"] = [(status, body, {})]
        with pytest.raises(ports.BadData):
            await history.page("u1", NOON, None)

    async def test_a_refused_token_is_named_until_it_is_taken(self, history, api):
        api.troubles["u1"] = [(401, b"", {})]
        with pytest.raises(ports.BadData):
            await history.page("u1", NOON, None)
        with pytest.raises(ports.Unusable, match="SORTITION_HISTORY_TOKEN"):
            await history.check()
        await history.page("u1", NOON, None)
        await history.check()

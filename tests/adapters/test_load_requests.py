import json

import pytest

from adapters.support.load_requests import read_message, write_message
from domain.enrollment.backfill import LoadRequest, request_for
from domain.enrollment.states import claimed
from domain.errors import BadData
from tests.support.experiments import NOW


def test_the_message_is_exact():
    assert json.loads(write_message(request_for(claimed("u1", "r", NOW)), NOW)) == {
        "event_type": "user_load_request",
        "user_id": "u1",
        "reason": "experiment_enrollment",
        "requested_at": "2026-01-05T10:00:00Z",
        "lookback_days": 365,
        "request_id": "r",
        "priority": "normal",
    }
    forced = LoadRequest("u1", "r", "manual", 30, force=True)
    assert read_message(write_message(forced, NOW)) == forced


def test_another_producers_message_may_have_more_or_fewer_fields():
    body = '{"event_type": "user_load_request", "user_id": 7, "request_id": "r", "priority": 1}'
    assert read_message(body) == LoadRequest("7", "r", "")


@pytest.mark.parametrize(
    "change",
    [{"event_type": "x"}, {"user_id": "null"}, {"request_id": None}, {"lookback_days": 10**9}],
)
def test_a_malformed_message_is_named(change):
    message = {"event_type": "user_load_request", "user_id": "u1", "request_id": "r"} | change
    with pytest.raises(BadData, match=next(iter(change))):
        read_message(json.dumps(message))


def test_a_message_holds_nothing_that_sqs_refuses():
    request = LoadRequest("a\uffff", "r", "manual")
    assert write_message(request, NOW).isascii()
    assert read_message(write_message(request, NOW)) == request

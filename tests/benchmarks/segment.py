"""Batches in the Segment format, against the same events in ours. One batch at a time."""

import uuid
from datetime import UTC, datetime
from functools import partial

import msgspec

from tests.benchmarks.rig import alternating, timed

# About 500 kB, which is the most that Segment's libraries put into a batch.
MESSAGES = 500
CONTEXT = {
    "library": {"name": "analytics-python", "version": "2.4.0"},
    "app": {"name": "Shop", "version": "5.12.0", "build": "5120"},
    "campaign": {"name": "spring", "source": "newsletter", "medium": "email"},
    "page": {
        "path": "/checkout/done",
        "referrer": "https://shop.example/checkout/payment",
        "title": "Thank you for your order",
        "url": "https://shop.example/checkout/done?utm_source=newsletter",
    },
    "ip": "203.0.113.7",
    "locale": "en-GB",
    "timezone": "Europe/London",
    "userAgent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36",
}


def random_id():
    return str(uuid.uuid4())


def order(number):
    return {
        "order_id": random_id(),
        "revenue": 12.5 + number,
        "currency": "EUR",
        "coupon": "SPRING",
        "items": 1 + number % 3,
    }


def segment_body(now):
    batch = [
        {
            "type": "track",
            "event": "Order Completed",
            "userId": random_id(),
            "anonymousId": random_id(),
            "messageId": random_id(),
            "timestamp": now,
            "properties": order(number),
            "context": CONTEXT,
            "integrations": {},
        }
        for number in range(MESSAGES)
    ]
    return {"batch": batch, "sentAt": now, "writeKey": "client-secret"}


def own_body(now):
    events = [
        {
            "name": "Order Completed",
            "unit_id": random_id(),
            "id": random_id(),
            "value": 12.5 + number,
            "occurred_at": now,
            "properties": order(number),
        }
        for number in range(MESSAGES)
    ]
    return {"events": events}


def rate(service, path, body, batches):
    def send(bodies):
        for each in bodies:
            assert service.http.post(path, content=each).json()["accepted"] == MESSAGES

    bodies = [msgspec.json.encode(body(datetime.now(UTC))) for _ in range(batches)]
    return MESSAGES * batches / timed(send, bodies)


def measure(rig):
    with rig.service() as service:
        batches = 20 * rig.seconds
        theirs = partial(rate, service, "/v1/batch", segment_body, batches)
        ours = partial(rate, service, "/api/v1/events", own_body, batches)
        rig.ratio("Segment batch / our own batch", *alternating(theirs, ours), 0.7)

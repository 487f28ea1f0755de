"""Examples that declare an analysis: one to ship, one to pause, one on receipts, and a roll-out."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from msgspec import Struct

from domain.measurement.tracked import RECEIPT, Event
from entrypoints.http.api.event_items import SentExposureTo

DAYS = 21
METRICS: list[dict[str, Any]] = [
    {"name": "revenue", "kind": "sum", "event": "purchase", "window_days": 7},
    {"name": "orders", "kind": "count", "event": "purchase", "window_days": 7},
    {"name": "basket", "kind": "ratio", "of": "revenue", "per": "orders"},
    {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"},
    {"name": "spend", "kind": "sum", "event": RECEIPT, "window_days": 7, "baseline_days": 365},
]
_OF_THE_SHOP = {
    "primary": "revenue",
    "guardrails": [{"metric": "crashed", "margin": 0.5, "pause": True}],
    "secondary": ["basket"],
    "segments": ["platform"],
}


class Example(Struct):
    """`buying` and `crashing` are the variant's rates, as multiples of the control's."""

    description: str
    variant: str
    units: int
    analysis: dict[str, Any]
    buying: float = 1
    crashing: float = 1
    event: str = "purchase"
    rollout: dict[str, Any] | None = None


EXAMPLES = {
    "loyalty_points": Example("Points for every order", "points", 6000, _OF_THE_SHOP, 1.3),
    "payment_form": Example("A new payment form", "rewritten", 2000, _OF_THE_SHOP, crashing=2.5),
    "shopping_assistant": Example(
        "An assistant that knows your receipts", "assistant", 2000, {"primary": "spend"}, 1.1,
        event=RECEIPT,
    ),
    "image_cache": Example(
        "A new image cache, which is being rolled out", "cached", 1500,
        {"guardrails": [{"metric": "crashed", "margin": 0.25}]},
        rollout={"steps": [0.1, 0.25, 0.5, 1], "hold_hours": 24, "finish": True},
    ),
}  # fmt: skip


def definition(name: str, example: Example) -> dict[str, Any]:
    enroll = example.event == RECEIPT
    return {
        "name": name,
        # The id decides who gets which variant, so with a fixed one the manual's examples hold.
        "id": str(uuid5(NAMESPACE_OID, name)),
        "description": f"{example.description}. Its events are generated.",
        "status": "active",
        "variants": [
            {"name": variant, "allocation": 0.5, "enroll": enroll}
            for variant in ("control", example.variant)
        ],
        "analysis": example.analysis | {"min_days": 7},
        "rollout": example.rollout,
    }


def generated(
    name: str, example: Example, until: datetime
) -> tuple[list[SentExposureTo], list[Event]]:
    random, exposures, events = Random(name), [], []
    for number in range(example.units):
        user, is_treated = f"generated-{name}-{number}", number % 2
        seen = until - timedelta(days=DAYS * random.random())
        exposures.append(
            SentExposureTo(
                unit_id=user,
                experiment=name,
                variation_index=is_treated,
                occurred_at=seen,
                attributes={"platform": random.choice(("ios", "android"))},
            )
        )
        a_day = random.gammavariate(1, 0.08)
        after = a_day * (example.buying if is_treated else 1)
        earlier = _times(random, a_day, seen - timedelta(days=28), seen)
        for count, time in enumerate([*earlier, *_times(random, after, seen, until)]):
            paid = round(random.lognormvariate(3, 0.5), 2)
            events.append(Event("user", user, example.event, f"generated-{count}", paid, time))
        if random.random() < 0.06 * (example.crashing if is_treated else 1):
            events.append(Event("user", user, "crash", "generated", 1, seen))
    return exposures, events


def _times(random: Random, a_day: float, start: datetime, end: datetime) -> Iterator[datetime]:
    day, days = 0.0, (end - start) / timedelta(days=1)
    while (day := day + random.expovariate(a_day)) < days:
        yield start + timedelta(days=day)

"""An example that judges a prompt by thumbs-up, cost and latency, which one event carries."""

from datetime import datetime, timedelta
from random import Random
from typing import Any

from domain.measurement.properties import Properties
from domain.measurement.tracked import Event
from entrypoints.http.api.event_items import SentExposureTo

NAME = "assistant_prompt"
DAYS = 14
UNITS = 1400
METRICS: list[dict[str, Any]] = [
    {"name": "thumbs_up", "title": "Thumbs-up rate", "kind": "rate", "event": "answer",
     "where": {"thumbs_up": True}, "baseline_days": 0},
    {"name": "answer_cost", "title": "Cost per user", "unit": "$", "kind": "sum",
     "event": "answer", "value_property": "cost", "better": "lower", "cap": None},
    {"name": "answer_latency", "title": "Latency", "unit": "ms", "kind": "quantile",
     "quantile": 0.95, "event": "answer", "value_property": "latency_ms", "better": "lower"},
]  # fmt: skip
DEFINITION: dict[str, Any] = {
    "name": NAME,
    "id": "550e8400-e29b-41d4-a716-446655440000",
    "description": "A system prompt that asks for shorter answers. Its events are generated.",
    "status": "active",
    "variants": [
        {"name": "control", "allocation": 0.5},
        {
            "name": "concise",
            "allocation": 0.5,
            "config": {
                "execution_strategy": "prompt_template",
                "prompt_config": {
                    "prompt_version_id": "770e8400-e29b-41d4-a716-446655440002",
                    "model_provider": "acme",
                    "model_name": "small",
                },
            },
        },
    ],
    "analysis": {
        "primary": "thumbs_up",
        "guardrails": [
            {"metric": "answer_cost", "margin": 0.1},
            {"metric": "answer_latency", "margin": 0.1},
        ],
        "min_days": 7,
    },
}


def generated(until: datetime) -> tuple[list[SentExposureTo], list[Event]]:
    random, exposures, events = Random(NAME), [], []
    for number in range(UNITS):
        user, is_concise = f"generated-{NAME}-{number}", number % 2
        seen = until - timedelta(days=DAYS * random.random())
        exposures.append(
            SentExposureTo(
                unit_id=user, experiment=NAME, variation_index=is_concise, occurred_at=seen
            )
        )
        for count in range(random.randint(1, 5)):
            time = seen + (until - seen) * random.random()
            answer = _answer(random, is_concise=bool(is_concise))
            events.append(Event("user", user, "answer", f"generated-{count}", 1, time, answer))
    return exposures, events


def _answer(random: Random, *, is_concise: bool) -> Properties:
    """A shorter answer costs less and comes sooner, and here people also like it better."""
    tokens = round(random.lognormvariate(5.7, 0.4) * (0.75 if is_concise else 1))
    return {
        "thumbs_up": random.random() < (0.21 if is_concise else 0.13),
        "cost": round(0.002 + tokens * 0.00003, 5),
        "latency_ms": round(random.lognormvariate(6, 0.6) + tokens * 1.5),
    }

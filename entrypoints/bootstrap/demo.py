"""Example experiments with generated events: a winner, an undecided one, and a mismatch."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import partial
from random import Random
from typing import Any

from dishka import AsyncContainer
from msgspec import Struct

from adapters.postgres.data_folder import default_data_dir
from application.analysis.refresh_results import RefreshResults
from application.analysis.report import Report
from application.enrollment.manage import ManageEnrollments
from application.experiments.manage import ManageExperiments
from application.measurement.manage_metrics import ManageMetrics
from application.measurement.record_events import RecordEvents
from application.measurement.track import Track
from domain.errors import Misconfigured
from domain.ports import TrackedEvents
from entrypoints.bootstrap import demo_decisions, plugins
from entrypoints.bootstrap.settings import PREFIX
from entrypoints.http.api.event_batches import ConversionBatch, ExposureBatch, TrackedBatch
from entrypoints.http.api.event_items import SentConversion, SentExposure

DAYS = 14
_ACTOR = "the demo"


class _Arm(Struct):
    name: str
    units: int
    conversion_rate: float


class _Example(Struct):
    description: str
    metric: str
    arms: list[_Arm]
    revenue: bool = False


_GENERATED = {
    "checkout_button": _Example(
        "A one-tap checkout button",
        "purchase",
        [_Arm("control", 6010, 0.10), _Arm("one_tap", 5990, 0.14)],
        revenue=True,
    ),
    "onboarding_tour": _Example(
        "A shorter tour, or none",
        "activated",
        [_Arm("control", 1020, 0.40), _Arm("short", 985, 0.42), _Arm("none", 1004, 0.39)],
    ),
    "search_ranking": _Example(
        "A new ranking, whose app build loses exposures",
        "clicked",
        [_Arm("control", 2600, 0.30), _Arm("semantic", 2150, 0.35)],
    ),
}
_TO_TRY = {
    "name": "assistant_prompt",
    "id": "550e8400-e29b-41d4-a716-446655440000",
    "description": "A shorter system prompt. It starts with no events: send it some.",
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
}
REQUESTS = """\
curl {url}/api/v1/assignments -d '{{"unit_id": "user-123", "requested_experiments": ["assistant_prompt"]}}'
curl -X POST {url}/consumer-graph-worker/enroll -H 'fetch-auth-userid: user-123'
curl {url}/api/v1/users/user-123/purchases
curl {url}/api/v1/experiments/assistant_prompt/exposures -d '{{"exposures": [{{"user_id": "user-123", "variant": "concise"}}]}}'
"""  # noqa: E501


def demo_environment(
    environ: Mapping[str, str], *, apart: bool
) -> tuple[dict[str, str], list[str]]:
    """The settings for a demo, and the names of those that were set aside to keep it apart."""
    demo = dict(environ)
    ignored = []
    if apart:
        real = [PREFIX + name for _, names in plugins.ADDRESSES.values() for name in names]
        real += [
            name for name in map(plugins.setting_of, plugins.DEFAULTS) if demo.get(name) != "memory"
        ]
        ignored = [name for name in (*real, f"{PREFIX}DATA_DIR") if demo.pop(name, None)]
        demo[f"{PREFIX}DATA_DIR"] = str(default_data_dir(for_demo=True))
    if plugins.choose(demo)["history"] in (plugins.NONE, "memory"):
        demo |= {plugins.setting_of("history"): "memory", f"{PREFIX}HISTORY_GENERATED": "true"}
        demo.setdefault(f"{PREFIX}HISTORY_RATE", "1000")
    return demo, ignored


async def add_examples(container: AsyncContainer) -> None:
    """Create the example experiments, and leave those that exist as they are."""
    manage, report = await container.get(ManageExperiments), await container.get(Report)
    record = await container.get(RecordEvents)
    present = {experiment.name for experiment in await manage.all()}
    ours = {n for n in present & _GENERATED.keys() if (await _creator(manage, n)) == _ACTOR}
    if not ours and any(
        (await (await container.get(ManageEnrollments)).overview()).counts.values()
    ):
        raise Misconfigured(
            "this store has real enrollments, and the demo would generate purchases for them; "
            "omit --data-dir, or give an empty folder"
        )
    documents = [_TO_TRY, *(_definition(name, example) for name, example in _GENERATED.items())]
    await _create(manage, [d for d in documents if d["name"] not in present], [])

    for name, example in _GENERATED.items():
        is_ours = name in ours or name not in present
        if is_ours and not (await report.ingestion(name)).conversions_total:
            experiment = await manage.get(name)
            exposures, conversions = _events(name, example, experiment.created_at)
            await record.exposures(name, ExposureBatch(exposures=exposures))
            await record.conversions(name, ConversionBatch(conversions=conversions))
            await (await container.get(RefreshResults)).refresh(experiment)
    await _add_decisions(container, present)


async def _create(
    manage: ManageExperiments, documents: list[dict[str, Any]], metrics: list[dict[str, Any]]
) -> None:
    """An example that someone has renamed still has its id, so the new one gets another."""
    taken = {experiment.id for experiment in await manage.all()}
    with_free_ids = [d | {"id": None} if d.get("id") in taken else d for d in documents]
    await manage.apply(_ACTOR, with_free_ids, metrics)


async def _add_decisions(container: AsyncContainer, present: set[str]) -> None:
    manage, report = await container.get(ManageExperiments), await container.get(Report)
    known = await (await container.get(ManageMetrics)).all()
    examples = demo_decisions.EXAMPLES
    documents = [demo_decisions.definition(n, e) for n, e in examples.items() if n not in present]
    metrics = [m for m in demo_decisions.METRICS if documents and m["name"] not in known]
    await _create(manage, documents, metrics)
    for name, example in examples.items():
        is_ours = await _creator(manage, name) == _ACTOR
        if is_ours and not (await report.ingestion(name)).exposures_total:
            experiment = await manage.get(name)
            exposures, events = demo_decisions.generated(name, example, experiment.created_at)
            await (await container.get(TrackedEvents)).add(events)
            await (await container.get(Track))(TrackedBatch(exposures=exposures))
            await (await container.get(RefreshResults)).refresh(experiment)


async def _creator(manage: ManageExperiments, name: str) -> str | None:
    return next((entry.actor for entry in await manage.audit(name)), None)


def _definition(name: str, example: _Example) -> dict[str, Any]:
    share = round(1 / len(example.arms), 4)
    return {
        "name": name,
        "description": f"{example.description}. Its events are generated.",
        "status": "active",
        "variants": [{"name": arm.name, "allocation": share} for arm in example.arms],
    }


def _events(
    name: str, example: _Example, until: datetime
) -> tuple[list[SentExposure], list[SentConversion]]:
    random = Random(name)
    exposures, conversions = [], []
    for arm in example.arms:
        for number in range(arm.units):
            user = f"generated-{arm.name}-{number}"
            time = until - timedelta(days=DAYS * random.random())
            exposures.append(SentExposure(user_id=user, occurred_at=time, variant=arm.name))
            if random.random() < arm.conversion_rate:
                converted = partial(SentConversion, user_id=user, occurred_at=time)
                conversions.append(converted(metric=example.metric, idempotency_key=user))
                if example.revenue:
                    paid = round(random.lognormvariate(3, 0.6), 2)
                    conversions.append(
                        converted(metric="revenue", value=paid, idempotency_key=f"{user}-paid")
                    )
    return exposures, conversions

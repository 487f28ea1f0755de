"""Example experiments with generated events: a winner, an undecided one, and a mismatch."""

from collections.abc import Callable, Mapping
from contextlib import suppress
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
from domain.errors import Misconfigured, Unusable
from domain.ports import Event, TrackedEvents
from entrypoints.bootstrap import demo_decisions, demo_flag, demo_prompt, plugins
from entrypoints.bootstrap.settings import PREFIX
from entrypoints.http.api.event_batches import ConversionBatch, ExposureBatch, TrackedBatch
from entrypoints.http.api.event_items import SentConversion, SentExposure, SentExposureTo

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
    await demo_flag.add(container, _ACTOR)
    documents = [_definition(name, example) for name, example in _GENERATED.items()]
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
    examples = demo_decisions.EXAMPLES
    documents = [demo_decisions.definition(name, example) for name, example in examples.items()]
    await _create_missing(container, present, documents, demo_decisions.METRICS)
    await _create_missing(container, present, [demo_prompt.DEFINITION], demo_prompt.METRICS)
    for name, example in examples.items():
        await _fill(container, name, partial(demo_decisions.generated, name, example))
    await _fill(container, demo_prompt.NAME, demo_prompt.generated)


async def _create_missing(
    container: AsyncContainer,
    present: set[str],
    documents: list[dict[str, Any]],
    metrics: list[dict[str, Any]],
) -> None:
    missing = [document for document in documents if document["name"] not in present]
    if missing:
        known = await (await container.get(ManageMetrics)).all()
        unknown = [metric for metric in metrics if metric["name"] not in known]
        await _create(await container.get(ManageExperiments), missing, unknown)


async def _fill(
    container: AsyncContainer,
    name: str,
    generate: Callable[[datetime], tuple[list[SentExposureTo], list[Event]]],
) -> None:
    """Give an example its events, unless it has some or the demo did not create it to have any."""
    manage, report = await container.get(ManageExperiments), await container.get(Report)
    created = next(iter(await manage.audit(name)), None)
    # An earlier release created the prompt's example with no analysis, for people's own events.
    is_ours = (
        created
        and created.actor == _ACTOR
        and any(change.field == "analysis" and change.after for change in created.changes)
    )
    if is_ours and not (await report.ingestion(name)).exposures_total:
        experiment = await manage.get(name)
        exposures, events = generate(experiment.created_at)
        await (await container.get(TrackedEvents)).add(events)
        await (await container.get(Track))(TrackedBatch(exposures=exposures))
        # A plug-in may be unable to compute a quantile. The example's page then says so.
        with suppress(Unusable):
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

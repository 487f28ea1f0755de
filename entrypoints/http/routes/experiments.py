import re
from datetime import datetime
from typing import Annotated, Any

import msgspec
from dishka import FromDishka
from litestar import delete, get, patch, post
from msgspec import Meta, Struct

from adapters.support import json_reading
from application.experiments.manage import ManageExperiments
from domain import json_values
from domain.errors import Fault, Invalid
from domain.experiments.editing import Applied
from domain.experiments.experiment import AuditEntry, Definition, Experiment
from entrypoints.http.call import AnyRequest, Call, Reply, Spec, reply

ALL = "/api/v1/experiments"
ONE = "/api/v1/experiments/{experiment:str}"
PAGE_SIZE = 1000

Manage = FromDishka[ManageExperiments]


class StoredExperiment(Definition, frozen=True, kw_only=True, forbid_unknown_fields=False):
    revision: int
    created_at: datetime
    updated_at: datetime
    completed_at: datetime | None


class ExperimentList(Struct):
    experiments: list[StoredExperiment]
    next_cursor: str | None


class ApplyRequest(Struct, forbid_unknown_fields=True):
    experiments: Annotated[
        list[Any],
        Meta(
            max_length=PAGE_SIZE,
            extra_json_schema={"items": {"$ref": "#/components/schemas/Definition"}},
        ),
    ]
    dry_run: bool = False
    resume: bool = False


class ApplyReply(Struct):
    changes: list[Applied]
    dry_run: bool


class AuditLog(Struct):
    entries: list[AuditEntry]


class DroppedKeys(Struct):
    deleted: int


DefinitionPatch = msgspec.defstruct(
    "DefinitionPatch",
    [(field.name, field.type, msgspec.UNSET) for field in msgspec.structs.fields(Definition)],
    forbid_unknown_fields=True,
)


def _shown(experiment: Experiment) -> StoredExperiment:
    return StoredExperiment(
        **msgspec.structs.asdict(experiment.definition),
        revision=experiment.revision,
        created_at=experiment.created_at,
        updated_at=experiment.updated_at,
        completed_at=experiment.lifetime.completed_at,
    )


def _with_etag(experiment: Experiment, status: int = 200, **headers: str) -> Reply:
    return reply(_shown(experiment), status, {"etag": f'"{experiment.revision}"', **headers})


def _revisions(call: Call) -> list[int] | None:
    """Those that If-Match allows. A proxy may have weakened the tag, or a person left it bare."""
    if (tags := call.header(b"if-match").strip()) in ("", "*"):
        return None
    matches = (re.fullmatch(r'(W/)?"?([0-9]{1,18})"?', tag.strip()) for tag in tags.split(","))
    return [int(match[2]) for match in matches if match]


@post(ALL, spec=Spec(body=Definition, reply=StoredExperiment, errors=(409,)))
async def create_experiment(call: FromDishka[Call], manage: Manage) -> Reply:
    """Create an experiment."""
    experiment = await manage.create(call.actor, json_reading.parse(call.body))
    return _with_etag(experiment, 201, location=f"{ALL}/{experiment.id}")


@get(ALL, spec=Spec(reply=ExperimentList, parameters=("limit", "cursor")))
async def list_experiments(request: AnyRequest, manage: Manage) -> Reply:
    """List experiments in order of name."""
    limit = request.query_params.get("limit", str(PAGE_SIZE))
    if not re.fullmatch("[0-9]{1,4}", limit) or not 1 <= int(limit) <= PAGE_SIZE:
        raise Invalid([Fault("limit", f"must be from 1 to {PAGE_SIZE}")])
    rest = [e for e in await manage.all() if e.name > request.query_params.get("cursor", "")]
    page = rest[: int(limit)]
    next_cursor = page[-1].name if len(rest) > len(page) else None
    return reply(ExperimentList([_shown(experiment) for experiment in page], next_cursor))


@get(ONE, spec=Spec(reply=StoredExperiment))
async def get_experiment(call: FromDishka[Call], manage: Manage) -> Reply:
    """Read an experiment. The ETag is its revision."""
    return _with_etag(await manage.get(call.params["experiment"]))


@patch(
    ONE,
    spec=Spec(
        body=DefinitionPatch, reply=StoredExperiment, errors=(409, 412), parameters=("If-Match",)
    ),
)
async def patch_experiment(call: FromDishka[Call], manage: Manage) -> Reply:
    """Change the fields given. `variants` is given whole, and matched by name."""
    key, fields = call.params["experiment"], json_reading.parse(call.body)
    return _with_etag(await manage.patch(call.actor, key, fields, _revisions(call)))


@delete(ONE, spec=Spec(errors=(409, 412), parameters=("If-Match",)))
async def delete_experiment(call: FromDishka[Call], manage: Manage) -> None:
    """Delete a draft."""
    await manage.delete(call.actor, call.params["experiment"], _revisions(call))


@post(
    "/api/v1/apply", status_code=200, spec=Spec(body=ApplyRequest, reply=ApplyReply, errors=(409,))
)
async def apply_experiments(call: FromDishka[Call], manage: Manage) -> Reply:
    """Create or update experiments by name, all or nothing."""
    # The list and its wrapper do not count, or an exported experiment might not come back in.
    request = json_reading.convert(
        json_reading.parse(call.body, json_values.MAX_DEPTH + 2), ApplyRequest
    )
    changes = await manage.apply(
        call.actor, request.experiments, dry_run=request.dry_run, resume=request.resume
    )
    return reply(ApplyReply(changes, request.dry_run))


@get(f"{ONE}/audit", spec=Spec(reply=AuditLog))
async def get_audit_log(call: FromDishka[Call], manage: Manage) -> Reply:
    """Who changed what and when, oldest first."""
    return reply(AuditLog(await manage.audit(call.params["experiment"])))


@delete(f"{ONE}/cache", status_code=200, spec=Spec(reply=DroppedKeys))
async def drop_cached_assignments(call: FromDishka[Call], manage: Manage) -> Reply:
    """Drop one experiment's cache keys. No answer changes."""
    return reply(DroppedKeys(await manage.drop_cache(call.params["experiment"])))


ROUTES = [
    create_experiment,
    list_experiments,
    get_experiment,
    patch_experiment,
    delete_experiment,
    apply_experiments,
    get_audit_log,
    drop_cached_assignments,
]

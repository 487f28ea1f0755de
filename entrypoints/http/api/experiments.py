"""Create, read, change and delete experiments, one at a time or from a file."""

from datetime import datetime
from typing import Annotated, Any, Self

import msgspec
from dishka import FromDishka
from litestar import Controller, delete, get, patch, post
from litestar.datastructures import State
from litestar.di import NamedDependency
from litestar.params import JSONBody
from msgspec import Struct

from adapters.support import json_reading
from application.experiments.manage import ManageExperiments
from domain import json_values
from domain.errors import Fault, Invalid
from domain.experiments.analysis import Analysis
from domain.experiments.editing import Applied
from domain.experiments.experiment import AuditEntry, Definition, Experiment
from domain.experiments.rollout import Rollout
from entrypoints.http.api.description import also
from entrypoints.http.api.documents import Document, patch_of
from entrypoints.http.api.flags import NewFlag
from entrypoints.http.api.metrics import NewMetric
from entrypoints.http.api.parameters import (
    PAGE_SIZE,
    Archived,
    Cursor,
    ExperimentKey,
    IfMatch,
    PageSize,
    revisions_in,
)
from entrypoints.http.auth import viewers
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, readers
from entrypoints.http.transport.capacity import LARGE_BODIES
from entrypoints.http.transport.responses import Json

ALL = "/api/v1/experiments"
MAX_APPLIED = 20_000

Manage = FromDishka[ManageExperiments]


class StoredAnalysis(Analysis, frozen=True, forbid_unknown_fields=False):
    """An analysis. Its `primary` is null only in a roll-out that has no primary metric."""

    primary: str | None


class StoredExperiment(Definition, frozen=True, kw_only=True, forbid_unknown_fields=False):
    """An experiment. For a viewer, `ids_hidden_in` names the fields whose unit ids are hidden."""

    analysis: StoredAnalysis | None = None
    # Replies leave it out unless there is one.
    rollout: Rollout | msgspec.UnsetType = msgspec.UNSET  # type: ignore[assignment]
    revision: int
    created_at: datetime
    updated_at: datetime
    completed_at: datetime | None
    ids_hidden_in: list[str] | msgspec.UnsetType = msgspec.UNSET


class ExperimentList(Struct):
    experiments: list[StoredExperiment]
    next_cursor: str | None


class NewExperiment(Document):
    described_as = Definition


class ChangedFields(Document):
    described_as = patch_of(Definition)


class ApplyRequest(Struct, forbid_unknown_fields=True):
    experiments: list[Annotated[Any, NewExperiment]] = []
    metrics: list[Annotated[Any, NewMetric]] = []
    flags: list[Annotated[Any, NewFlag]] = []
    dry_run: bool = False
    resume: bool = False

    @classmethod
    def read(cls, body: bytes) -> Self:
        """The list and its wrapper add no depth, or an exported experiment might not come back."""
        request = json_reading.convert(json_reading.parse(body, json_values.MAX_DEPTH + 2), cls)
        for field in ("experiments", "metrics", "flags"):
            if len(getattr(request, field)) > MAX_APPLIED:
                error = f"must have at most {MAX_APPLIED:,} entries; split the file"
                raise Invalid([Fault(field, error)])
        return request


class ApplyReply(Struct):
    changes: list[Applied]
    dry_run: bool
    metric_changes: list[Applied]
    flag_changes: list[Applied]


class AuditLog(Struct):
    entries: list[AuditEntry]


class DroppedKeys(Struct):
    deleted: int


def _shown(experiment: Experiment, caller: Caller) -> StoredExperiment:
    definition, hidden = viewers.definition_for(caller, experiment.definition)
    fields = msgspec.structs.asdict(definition)
    fields["rollout"] = definition.rollout or msgspec.UNSET
    if definition.analysis:
        fields["analysis"] = StoredAnalysis(**msgspec.structs.asdict(definition.analysis))
    return StoredExperiment(
        **fields,
        ids_hidden_in=hidden or msgspec.UNSET,
        revision=experiment.revision,
        created_at=experiment.created_at,
        updated_at=experiment.updated_at,
        completed_at=experiment.lifetime.completed_at,
    )


def _with_etag(experiment: Experiment, caller: Caller, **headers: str) -> Json[StoredExperiment]:
    return Json(_shown(experiment, caller), headers={"etag": f'"{experiment.revision}"', **headers})


class ExperimentController(Controller):
    path = ALL

    @post(guards=[admins], responses=also(409))
    async def create_experiment(
        self,
        data: JSONBody[NewExperiment],
        caller: NamedDependency[Caller],
        state: State,
        manage: Manage,
    ) -> Json[StoredExperiment]:
        """Create an experiment."""
        experiment = await manage.create(caller.name, data.fields)
        return _with_etag(
            experiment, caller, location=f"{state.settings.root_path}{ALL}/{experiment.id}"
        )

    @get(guards=[readers])
    async def list_experiments(
        self,
        caller: NamedDependency[Caller],
        manage: Manage,
        limit: PageSize = PAGE_SIZE,
        cursor: Cursor = "",
        archived: Archived = False,
    ) -> ExperimentList:
        """List experiments in order of name."""
        rest = [each for each in await manage.all(archived_too=archived) if each.name > cursor]
        page = rest[:limit]
        next_cursor = page[-1].name if len(rest) > len(page) else None
        return ExperimentList([_shown(experiment, caller) for experiment in page], next_cursor)

    @get("/{experiment:str}", guards=[readers])
    async def get_experiment(
        self, experiment: ExperimentKey, caller: NamedDependency[Caller], manage: Manage
    ) -> Json[StoredExperiment]:
        """Read an experiment. The ETag is its revision."""
        return _with_etag(await manage.get(experiment), caller)

    @patch("/{experiment:str}", guards=[admins], responses=also(409, 412))
    async def patch_experiment(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ChangedFields],
        caller: NamedDependency[Caller],
        manage: Manage,
        if_match: IfMatch = "",
    ) -> Json[StoredExperiment]:
        """Change the given fields of an experiment.

        `variants` replaces the whole list, and its entries are matched to the stored ones by name.
        """
        return _with_etag(
            await manage.patch(caller.name, experiment, data.fields, revisions_in(if_match)), caller
        )

    @delete("/{experiment:str}", guards=[admins], responses=also(409, 412))
    async def delete_experiment(
        self,
        experiment: ExperimentKey,
        caller: NamedDependency[Caller],
        manage: Manage,
        if_match: IfMatch = "",
    ) -> None:
        """Delete a draft."""
        await manage.delete(caller.name, experiment, revisions_in(if_match))

    @get("/{experiment:str}/audit", guards=[readers])
    async def get_audit_log(
        self, experiment: ExperimentKey, caller: NamedDependency[Caller], manage: Manage
    ) -> AuditLog:
        """List who changed the experiment, what they changed and when, oldest first."""
        return AuditLog(viewers.audit_for(caller, await manage.audit(experiment)))

    @delete("/{experiment:str}/cache", guards=[admins], status_code=200)
    async def drop_cached_assignments(
        self, experiment: ExperimentKey, manage: Manage
    ) -> DroppedKeys:
        """Delete an experiment's assignments from the cache. Every unit keeps its variant."""
        return DroppedKeys(await manage.drop_cache(experiment))


class ApplyController(Controller):
    path = "/api/v1/apply"
    guards = [admins]

    @post(status_code=200, responses=also(409), body_limit_times=LARGE_BODIES)
    async def apply_experiments(
        self, data: JSONBody[ApplyRequest], caller: NamedDependency[Caller], manage: Manage
    ) -> ApplyReply:
        """Create or update experiments, metrics and flags by name, all or nothing."""
        applied = await manage.apply(
            caller.name,
            data.experiments,
            data.metrics,
            data.flags,
            dry_run=data.dry_run,
            resume=data.resume,
        )
        return ApplyReply(applied.experiments, data.dry_run, applied.metrics, applied.flags)

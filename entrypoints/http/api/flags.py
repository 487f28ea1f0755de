"""Create, read, change, explain and delete feature flags."""

from datetime import datetime
from typing import Annotated

import msgspec
from dishka import FromDishka
from litestar import Controller, delete, get, patch, post
from litestar.datastructures import State
from litestar.di import NamedDependency
from litestar.params import JSONBody, PathParameter
from msgspec import Struct

from application.flags.manage import ManageFlags
from domain.flags.explanation import FlagExplanation
from domain.flags.flag import FlagAuditEntry, FlagDefinition, FlagValueType, StoredFlag
from domain.identifiers import NAME_PATTERN
from entrypoints.http.api.assignments import ExplainRequest, read_unit
from entrypoints.http.api.description import also
from entrypoints.http.api.documents import Document, patch_of
from entrypoints.http.api.parameters import (
    PAGE_SIZE,
    Archived,
    Cursor,
    IfMatch,
    PageSize,
    revisions_in,
)
from entrypoints.http.auth import viewers
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, readers
from entrypoints.http.transport.responses import Json

ALL = "/api/v1/flags"

Manage = FromDishka[ManageFlags]
FlagName = Annotated[str, PathParameter(description="A flag's name", pattern=f"^{NAME_PATTERN}$")]


class ShownFlag(FlagDefinition, frozen=True, kw_only=True, forbid_unknown_fields=False):
    """A flag. For a viewer, `ids_hidden_in` names the fields whose unit ids are hidden."""

    value_type: FlagValueType
    revision: int
    created_at: datetime
    updated_at: datetime
    last_read_at: datetime | None
    ids_hidden_in: list[str] | msgspec.UnsetType = msgspec.UNSET


class FlagList(Struct):
    flags: list[ShownFlag]
    next_cursor: str | None


class FlagAuditLog(Struct):
    entries: list[FlagAuditEntry]


class NewFlag(Document):
    described_as = FlagDefinition


class ChangedFlagFields(Document):
    described_as = patch_of(FlagDefinition)


def _shown(flag: StoredFlag, caller: Caller, reads: dict[str, datetime]) -> ShownFlag:
    definition, hidden = viewers.flag_for(caller, flag.definition)
    return ShownFlag(
        **msgspec.structs.asdict(definition),
        value_type=flag.value_type,
        revision=flag.revision,
        created_at=flag.created_at,
        updated_at=flag.updated_at,
        last_read_at=reads.get(flag.name),
        ids_hidden_in=hidden or msgspec.UNSET,
    )


def _with_etag(shown: ShownFlag, **headers: str) -> Json[ShownFlag]:
    return Json(shown, headers={"etag": f'"{shown.revision}"', **headers})


class FeatureFlagController(Controller):
    path = ALL

    @post(guards=[admins], responses=also(409))
    async def create_flag(
        self, data: JSONBody[NewFlag], caller: NamedDependency[Caller], state: State, manage: Manage
    ) -> Json[ShownFlag]:
        """Create a flag."""
        flag = await manage.create(caller.name, data.fields)
        location = f"{state.settings.root_path}{ALL}/{flag.name}"
        return _with_etag(_shown(flag, caller, {}), location=location)

    @get(guards=[readers])
    async def list_flags(
        self,
        caller: NamedDependency[Caller],
        manage: Manage,
        limit: PageSize = PAGE_SIZE,
        cursor: Cursor = "",
        archived: Archived = False,
    ) -> FlagList:
        """List flags in order of name."""
        rest = [each for each in await manage.all(archived_too=archived) if each.name > cursor]
        page = rest[:limit]
        reads = await manage.last_reads(page)
        next_cursor = page[-1].name if len(rest) > len(page) else None
        return FlagList([_shown(flag, caller, reads) for flag in page], next_cursor)

    @get("/{name:str}", guards=[readers])
    async def get_flag(
        self, name: FlagName, caller: NamedDependency[Caller], manage: Manage
    ) -> Json[ShownFlag]:
        """Read a flag. The ETag is its revision."""
        flag = await manage.get(name)
        return _with_etag(_shown(flag, caller, await manage.last_reads([flag])))

    @patch("/{name:str}", guards=[admins], responses=also(409, 412))
    async def patch_flag(
        self,
        name: FlagName,
        data: JSONBody[ChangedFlagFields],
        caller: NamedDependency[Caller],
        manage: Manage,
        if_match: IfMatch = "",
    ) -> Json[ShownFlag]:
        """Change the given fields of a flag. `rules` replaces the whole list."""
        # Read first, so that no failure after the commit can make it look as if it had failed.
        reads = await manage.last_reads([await manage.get(name)])
        flag = await manage.patch(caller.name, name, data.fields, revisions_in(if_match))
        return _with_etag(_shown(flag, caller, reads))

    @delete("/{name:str}", guards=[admins], responses=also(412))
    async def delete_flag(
        self,
        name: FlagName,
        caller: NamedDependency[Caller],
        manage: Manage,
        if_match: IfMatch = "",
    ) -> None:
        """Delete a flag. An app that still reads it gets the default in its own code."""
        await manage.delete(caller.name, name, revisions_in(if_match))

    @get("/{name:str}/audit", guards=[readers])
    async def get_flag_audit_log(
        self, name: FlagName, caller: NamedDependency[Caller], manage: Manage
    ) -> FlagAuditLog:
        """List who changed the flag, what they changed and when, oldest first."""
        return FlagAuditLog(viewers.flag_audit_for(caller, await manage.audit(name)))

    @post("/{name:str}/explain", guards=[admins], status_code=200)
    async def explain_flag(
        self, name: FlagName, data: JSONBody[ExplainRequest], manage: Manage
    ) -> FlagExplanation:
        """Explain which value a unit gets, and why. This does not count as a read."""
        return await manage.explain(name, read_unit(data, None, []))

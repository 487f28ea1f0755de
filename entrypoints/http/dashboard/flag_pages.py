"""The list of flags, a flag's page, and its controls."""

import re
from math import ceil
from typing import Annotated, Any
from urllib.parse import parse_qsl, urlencode

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import QueryParameter, URLEncodedBody
from litestar.response import Redirect, Template
from msgspec.structs import replace

from application.flags.manage import ManageFlags
from domain import identifiers
from domain.assignment.entry import RequestedUnit
from domain.errors import Fault, Invalid
from domain.flags.flag import FlagDefinition
from entrypoints.http.api.description import also
from entrypoints.http.api.flags import FlagName
from entrypoints.http.auth import viewers
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import signed_in, signed_in_readers
from entrypoints.http.dashboard import flag_words
from entrypoints.http.dashboard.editing.flag_form import type_of
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.experiment_pages import AUDIT_ENTRIES
from entrypoints.http.dashboard.forms import ActionForm
from entrypoints.http.dashboard.list_page import PAGE_SIZE
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.dashboard.user_pages import typed_context
from entrypoints.http.transport.requests import Request

ALL = "/dashboard/flags"
ONE = "/dashboard/flags/{name:str}"

_CHANGES: dict[str, dict[str, Any]] = {
    "on": {"enabled": True},
    "off": {"enabled": False},
    "archive": {"archived": True},
    "restore": {"archived": False},
}


class FlagForm(ActionForm):
    """`back` is the query of the list, if that is where the button was pressed."""

    revision: str = ""
    back: str = ""

    def revisions(self) -> list[int] | None:
        """A page that is out of date may always turn a flag off, and may do nothing else."""
        if self.action == "off":
            return None
        return [int(self.revision)] if re.fullmatch("[0-9]{1,18}", self.revision) else []


def _matches(definition: FlagDefinition, search: str, status: str) -> bool:
    statuses = ("archived",) if definition.archived else ("", "on" if definition.enabled else "off")
    text = f"{definition.name} {definition.description or ''}".casefold()
    return status in statuses and all(word in text for word in search.casefold().split()[:10])


class FlagPages(Controller):
    @get(ALL, guards=[signed_in_readers])
    async def flags_page(
        self,
        caller: NamedDependency[Caller],
        manage: FromDishka[ManageFlags],
        search: Annotated[str, QueryParameter(description="Words of a name or description")] = "",
        status: Annotated[str, QueryParameter(description="`on`, `off` or `archived`")] = "",
        number: Annotated[int, QueryParameter(name="page", ge=1, le=10**6)] = 1,
    ) -> Template:
        """The flags, a page at a time, each with its rules and its switch."""
        flags = await manage.all()
        found = [flag for flag in flags if _matches(flag.definition, search, status)]
        pages = max(1, ceil(len(found) / PAGE_SIZE))
        number = min(number, pages)
        rows = found[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]
        return page(
            "flags.html",
            rows=[replace(f, definition=viewers.flag_for(caller, f.definition)[0]) for f in rows],
            last_reads=await manage.last_reads(rows),
            total=len(found),
            has_any=bool(flags),
            search=search,
            chosen=status,
            number=number,
            pages=pages,
        )

    @get(ONE, guards=[signed_in_readers])
    async def flag_page(
        self,
        request: Request,
        name: FlagName,
        caller: NamedDependency[Caller],
        manage: FromDishka[ManageFlags],
    ) -> Template:
        """One flag: its rules, history and controls, and why a unit gets its value."""
        flag = await manage.get(name)
        # An explanation would tell a viewer which ids the rules list.
        form = Form((), {} if caller.is_viewer else dict(request.query_params))
        unit_id, context = form.read("id", identifiers.unit_id), form.read("context", typed_context)
        explanation = None
        if unit_id and not form.faults:
            explanation = await manage.explain(name, RequestedUnit(None, unit_id, context or {}))
        audit = viewers.flag_audit_for(caller, await manage.audit(name))
        return page(
            "flag.html",
            400 if form.faults else 200,
            d=viewers.flag_for(caller, flag.definition)[0],
            revision=flag.revision,
            type=type_of(flag.definition.default),
            last_read=(await manage.last_reads([flag])).get(name),
            default_in_python=flag_words.default_in_python(flag),
            form=form,
            explanation=explanation,
            audit=flag_words.history(audit[::-1][:AUDIT_ENTRIES]),
        )

    @post(ONE, guards=[signed_in], status_code=303, responses=also(409, 412, shape=str))
    async def control_flag(
        self,
        request: Request,
        name: FlagName,
        data: URLEncodedBody[FlagForm],
        caller: NamedDependency[Caller],
        manage: FromDishka[ManageFlags],
    ) -> Redirect:
        """Turn a flag on or off, or archive, restore or delete it."""
        if data.action in ("archive", "delete"):
            data.require_confirmation()
        if data.action == "delete":
            await manage.delete(caller.name, name, data.revisions())
            return see_other(request, ALL)
        if data.action not in _CHANGES:
            raise Invalid([Fault("action", "is not known")])
        await manage.patch(caller.name, name, _CHANGES[data.action], data.revisions())
        if data.back:
            return see_other(request, f"{ALL}?{urlencode(parse_qsl(data.back[:2000]))}#flag-{name}")
        return see_other(request, f"{ALL}/{name}")

"""Create and edit a flag. Every button sends the form, and gets it back whole."""

from typing import Any

from dishka import FromDishka
from litestar import Controller, Response, get, post
from litestar.response import Template

from application.flags.manage import ManageFlags
from domain.errors import Refused, Stale, Unavailable
from domain.flags.flag import StoredFlag
from entrypoints.http.api.flags import FlagName
from entrypoints.http.auth.guards import signed_in
from entrypoints.http.dashboard import flag_words
from entrypoints.http.dashboard.editing.flag_form import (
    BLANK,
    SECTIONS,
    arrange,
    fields_of,
    form_of,
)
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.flag_pages import ALL, ONE
from entrypoints.http.dashboard.forms import LARGE_FORM
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

NEW = "/dashboard/new-flag"
EDIT = f"{ONE}/edit"


def _show(form: Form, current: StoredFlag | None, status: int = 200, **more: Any) -> Template:
    """`current` is None while the flag is new."""
    return page(
        "flag_editor.html",
        400 if form.faults and status == 200 else status,
        **{"theirs": None, "problem": None} | more,
        form=form,
        current=current and current.definition,
    )


async def _submit(
    request: Request, manage: ManageFlags, current: StoredFlag | None
) -> Response[Any]:
    form = Form(SECTIONS, await request.form())
    if arrange(form, form["action"]):
        return _show(form, current)
    try:
        saved = await _save(request.user.name, form, manage, current)
    except Refused as error:
        form.place(error.faults)
        return _show(form, current)
    except Stale:
        assert current
        return await _caught_up(form, manage, await manage.get(current.name))
    except Unavailable as error:
        return _show(form, current, 503, problem=str(error))
    return see_other(request, f"{ALL}/{saved.name}") if saved else _show(form, current)


async def _save(
    actor: str, form: Form, manage: ManageFlags, current: StoredFlag | None
) -> StoredFlag | None:
    """The edit is tried first, so that its errors are shown together with the form's own."""
    if current is None:
        document = fields_of(form, form.shown(), BLANK)
        await manage.preview(lambda editor: editor.create(document))
        return None if form.faults else await manage.create(actor, document)
    if form.seen_revision != current.revision:
        raise Stale(f"{current.name} has changed")
    edit = current.name, fields_of(form, form.changed(), current.definition), [current.revision]
    await manage.preview(lambda editor: editor.patch(*edit))
    return None if form.faults else await manage.patch(actor, *edit)


async def _caught_up(form: Form, manage: ManageFlags, current: StoredFlag) -> Template:
    """Nothing is saved until the person has seen what someone else did meanwhile."""
    entries = await manage.audit(current.name)
    since = [e for e in entries if e.revision > form.seen_revision and e.at >= current.created_at]
    clashes = form.catch_up(form_of(current.definition, current.revision))
    theirs = {"entries": flag_words.history(since), "clashes": clashes}
    return _show(form, current, 412, theirs=theirs)


class FlagEditorPages(Controller):
    guards = [signed_in]

    @get(NEW)
    async def new_flag_page(self) -> Template:
        """The form for a new flag."""
        return _show(form_of(BLANK), None)

    @post(NEW, **LARGE_FORM)
    async def submit_new_flag(
        self, request: Request, manage: FromDishka[ManageFlags]
    ) -> Response[Any]:
        """Create the flag."""
        return await _submit(request, manage, None)

    @get(EDIT)
    async def edit_flag_page(self, name: FlagName, manage: FromDishka[ManageFlags]) -> Template:
        """The form for a flag."""
        current = await manage.get(name)
        return _show(form_of(current.definition, current.revision), current)

    @post(EDIT, **LARGE_FORM)
    async def submit_flag(
        self, request: Request, name: FlagName, manage: FromDishka[ManageFlags]
    ) -> Response[Any]:
        """Save the flag."""
        return await _submit(request, manage, await manage.get(name))

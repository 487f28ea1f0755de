from typing import Any
from urllib.parse import urlencode

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.params import URLEncodedBody
from litestar.response import Redirect, Template

from application.assignment.look_up import LookUp, Standing
from application.erasure.erase import Erase
from application.experiments.manage import ManageExperiments
from application.flags.manage import ManageFlags
from domain import identifiers
from domain.assignment.entry import RequestedUnit
from domain.fields import check_field
from entrypoints.http.auth.guards import signed_in
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.forms import ActionForm
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

PATH = "/dashboard/users"


class EraseForm(ActionForm):
    id: str = ""


def typed_context(text: str) -> dict[str, Any]:
    context = {}
    for line in filter(str.strip, text.split("\n")):
        name, equals, written = line.partition("=")
        values = typed.scalars(written) if equals and name.strip() else None
        if not values:
            raise ValueError(f"{line[:40]!r} must be like country = FR")
        context[name.strip()] = values[0] if len(values) == 1 else values
    return context


def why(standing: Standing) -> str:
    found, definition = standing.explanation, standing.compiled.definition
    match found.rule:
        case "stored":
            return "They are already assigned, and keep their variant."
        case "override":
            return "An override gives them this variant, so they are excluded from the results."
        case "winner":
            return "This variant has shipped."
        case "bucket":
            return "They are eligible, and will be assigned this variant when their app asks."
        case "targeting":
            unmet = labels.unmet_conditions(found.targeting, definition.targeting)
            return f"They do not meet these targeting conditions: {unmet}."
        case "layer" if definition.layer:
            return (
                f"They fall outside this experiment's range of the layer {definition.layer.name}."
            )
        case "traffic":
            share = typed.show_percent(definition.traffic)
            return (
                f"They fall outside the experiment's traffic, which is {share}% of eligible users."
            )
        case "serving" if definition.status != "active" and not definition.archived:
            state = {"draft": "has not been launched", "paused": "is paused"}
            return f"The experiment {state.get(definition.status, 'is completed, with no winner')}."
        case "serving" if definition.status == "active" and standing.compiled.allocations_add_up:
            return "The experiment has not reached its start date, or has passed its end date."
    return found.why


class UserPages(Controller):
    path = PATH
    guards = [signed_in]

    @get()
    async def user_page(
        self,
        request: Request,
        look_up: FromDishka[LookUp],
        experiments: FromDishka[ManageExperiments],
        flags: FromDishka[ManageFlags],
        erase: FromDishka[Erase],
    ) -> Template:
        """One unit's variants and flags and why, its latest events, and its enrollment."""
        form = Form((), {"unit_type": "user", **request.query_params})
        unit_id, context = form.read("id", identifiers.unit_id), form.read("context", typed_context)
        unit_type, profile = form.read("unit_type", identifiers.word) or "user", None
        is_being_erased = False
        if unit_id and not form.faults:
            profile = await look_up(RequestedUnit(unit_type, unit_id, context or {}))
            if profile.may_be_erased:
                is_being_erased = await erase.is_pending(unit_id, profile.linked_ids)
        types = {each.definition.unit_type for each in await experiments.all()}
        by_name = {flag.name: flag.definition for flag in await flags.all()}
        types |= {definition.unit_type for definition in by_name.values()}
        return page(
            "user.html",
            400 if form.faults else 200,
            form=form,
            unit_id=unit_id,
            unit_types=sorted({"user", *types}),
            profile=profile,
            is_being_erased=is_being_erased,
            why=why,
            flags=by_name,
        )

    @post(status_code=303)
    async def erase_user_from_page(
        self, request: Request, data: URLEncodedBody[EraseForm], erase: FromDishka[Erase]
    ) -> Redirect:
        """Erase a user permanently."""
        data.require_confirmation()
        user_id = check_field("id", identifiers.unit_id, data.id)
        await erase(request.user.name, user_id)
        return see_other(request, f"{PATH}?{urlencode({'id': user_id})}")

"""Start a roll-out from a few fields. The experiment's own form edits it afterwards."""

from decimal import Decimal
from typing import Any

from dishka import FromDishka
from litestar import Controller, Response, get, post
from litestar.response import Template

from application.experiments.manage import ManageExperiments
from application.measurement.manage_metrics import ManageMetrics
from domain.errors import Refused, Unavailable
from entrypoints.http.auth.guards import signed_in
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import experiment_form
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.forms import LARGE_FORM
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

NEW = "/dashboard/new-rollout"

_SECTIONS = ("name", "description", "anonymous", "rollout", "analysis")
_SUGGESTED = {
    "rollout.steps": "2, 10, 50, 100",
    "rollout.hold_hours": "24",
    "rollout.finish": "yes",
    "analysis.guardrails[0].metric": "",
    "analysis.guardrails[0].margin": "10",
}
# Apps read it as they read a boolean flag.
_OFF_AND_ON = {
    "config_format": "plain",
    "variants": [
        {"name": name, "allocation": Decimal("0.5"), "config": {"value": name == "on"}}
        for name in ("off", "on")
    ],
}


class RolloutPages(Controller):
    guards = [signed_in]

    @get(NEW)
    async def new_rollout_page(self, metrics: FromDishka[ManageMetrics]) -> Template:
        """The form for a new roll-out."""
        return await _show(Form(_SECTIONS, _SUGGESTED).begin(), metrics)

    @post(NEW, **LARGE_FORM)
    async def submit_new_rollout(
        self,
        request: Request,
        manage: FromDishka[ManageExperiments],
        metrics: FromDishka[ManageMetrics],
    ) -> Response[Any]:
        """Create it as a draft, or start it."""
        form = Form(_SECTIONS, await request.form())
        if experiment_form.arrange(form, form["action"], is_draft=True):
            return await _show(form, metrics)
        document = _document(form)
        try:
            await manage.preview(lambda editor: editor.create(document))
            if not form.faults:
                created = await manage.create(request.user.name, document)
                return see_other(request, f"/dashboard/experiments/{created.id}")
        except Refused as error:
            form.place(error.faults)
        except Unavailable as error:
            return await _show(form, metrics, str(error))
        return await _show(form, metrics)


def _document(form: Form) -> dict[str, Any]:
    for row in form.rows("analysis.guardrails"):
        if not form[f"{row}.metric"]:
            form.faults[f"{row}.metric"] = "required"
    fields = experiment_form.fields_of(form, _SECTIONS, experiment_form.BLANK)
    status = "active" if form["action"] == "start" else "draft"
    # With no steps, the other form means an ordinary experiment. Here they are required.
    return _OFF_AND_ON | fields | {"status": status, "rollout": fields["rollout"] or {}}


async def _show(form: Form, metrics: ManageMetrics, problem: str | None = None) -> Template:
    status = 503 if problem else 400 if form.faults else 200
    titles = labels.titles((await metrics.library()).values())
    return page("rollout.html", status, form=form, metrics=titles, problem=problem, theirs=None)

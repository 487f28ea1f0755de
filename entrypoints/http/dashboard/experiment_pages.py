import re
from decimal import Decimal
from typing import Any

from dishka import FromDishka
from litestar import get, post

from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from domain.errors import Fault, Invalid
from domain.experiments.conditions import number_of
from entrypoints.http.call import Call, Reply
from entrypoints.http.dashboard import plots
from entrypoints.http.dashboard.forms import ACTION, PAGE, require_confirmation, submitted
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.sessions import Sessions

ONE = "/dashboard/experiments/{experiment:str}"
AUDIT_ENTRIES = 50
_ORDER = ("active", "paused", "draft", "completed")


@get("/", spec=PAGE)
async def experiments_page(
    call: FromDishka[Call],
    sessions: FromDishka[Sessions],
    definitions: FromDishka[Definitions],
    report: FromDishka[Report],
) -> Reply:
    """The dashboard: every experiment, with its status, units and health."""
    await definitions.refresh()
    listed = sorted(definitions.by_name.values(), key=lambda r: _ORDER.index(r.definition.status))
    rows = [(compiled, await report.split(compiled.experiment)) for compiled in listed]
    return page("experiments.html", call, csrf=sessions.csrf_token(call), rows=rows)


@get(ONE, spec=PAGE)
async def experiment_page(
    call: FromDishka[Call],
    sessions: FromDishka[Sessions],
    definitions: FromDishka[Definitions],
    manage: FromDishka[ManageExperiments],
    report: FromDishka[Report],
) -> Reply:
    """One experiment: its results, definition, history and controls."""
    compiled = await definitions.current(call.params["experiment"])
    experiment = compiled.experiment
    return page(
        "experiment.html",
        call,
        csrf=sessions.csrf_token(call),
        compiled=compiled,
        results=await report.results(experiment),
        exposures=plots.exposure_plot(
            compiled.definition.variants, await report.daily_exposures(experiment)
        ),
        lift_plot=plots.lift_plot,
        audit=(await manage.audit(compiled.id))[::-1][:AUDIT_ENTRIES],
    )


@post(ONE, status_code=303, spec=ACTION)
async def control_experiment(
    call: FromDishka[Call], sessions: FromDishka[Sessions], manage: FromDishka[ManageExperiments]
) -> Reply:
    """Start, pause, resume, ramp or complete."""
    form = submitted(call, sessions)
    # A page that is out of date must not undo someone's pause, but may always pause.
    seen = [int(form["revision"])] if re.fullmatch("[0-9]{1,18}", form.get("revision", "")) else []
    revisions = None if form.get("action") == "pause" else seen
    changed = await manage.patch(call.actor, call.params["experiment"], _edit(form), revisions)
    return see_other(f"/dashboard/experiments/{changed.id}")


def _edit(form: dict[str, str]) -> dict[str, Any]:
    match form.get("action"):
        case "start" | "resume":
            return {"status": "active"}
        case "pause":
            return {"status": "paused"}
        case "ramp":
            percent = number_of(form.get("traffic", "").strip())
            if percent is None or not 0 <= percent <= 100:
                raise Invalid([Fault("traffic", "must be a percentage from 0 to 100")])
            return {"traffic": percent / Decimal(100)}
        case "complete":
            require_confirmation(form)
            return {"status": "completed", "winner": form.get("winner")}
        case _:
            raise Invalid([Fault("action", "is not known")])


ROUTES = [experiments_page, experiment_page, control_experiment]

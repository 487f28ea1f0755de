import re
from decimal import Decimal
from typing import Any

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import URLEncodedBody
from litestar.response import Redirect, Template

from application.analysis.analyse import Analyse
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from domain.errors import Fault, Invalid
from domain.experiments.conditions import number_of
from entrypoints.http.callers import Caller
from entrypoints.http.controllers.parameters import ExperimentKey
from entrypoints.http.dashboard import plots
from entrypoints.http.dashboard.forms import ActionForm
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.description import also
from entrypoints.http.guards import signed_in
from entrypoints.http.requests import Request

ONE = "/dashboard/experiments/{experiment:str}"
AUDIT_ENTRIES = 50
_ORDER = ("active", "paused", "draft", "completed")


class ExperimentForm(ActionForm):
    revision: str = ""
    traffic: str = ""
    winner: str = ""

    def changed_fields(self) -> dict[str, Any]:
        match self.action:
            case "start" | "resume":
                return {"status": "active"}
            case "pause":
                return {"status": "paused"}
            case "ramp":
                percent = number_of(self.traffic.strip())
                if percent is None or not 0 <= percent <= 100:
                    raise Invalid([Fault("traffic", "must be a percentage from 0 to 100")])
                return {"traffic": percent / Decimal(100)}
            case "complete":
                self.require_confirmation()
                return {"status": "completed", "winner": self.winner or None}
            case _:
                raise Invalid([Fault("action", "is not known")])

    def revisions(self) -> list[int] | None:
        """A page that is out of date must not undo someone's pause, but may always pause."""
        if self.action == "pause":
            return None
        return [int(self.revision)] if re.fullmatch("[0-9]{1,18}", self.revision) else []


class ExperimentPages(Controller):
    guards = [signed_in]

    @get("/")
    async def experiments_page(
        self, definitions: FromDishka[Definitions], report: FromDishka[Report]
    ) -> Template:
        """The dashboard: every experiment, with its status, units and health."""
        await definitions.refresh()
        listed = sorted(
            definitions.by_name.values(), key=lambda c: _ORDER.index(c.definition.status)
        )
        rows = [(compiled, await report.split(compiled.experiment)) for compiled in listed]
        return page("experiments.html", rows=rows)

    @get(ONE)
    async def experiment_page(
        self,
        experiment: ExperimentKey,
        definitions: FromDishka[Definitions],
        manage: FromDishka[ManageExperiments],
        report: FromDishka[Report],
        analyse: FromDishka[Analyse],
    ) -> Template:
        """One experiment: its results, definition, history and controls."""
        compiled = await definitions.current(experiment)
        daily = await report.daily_exposures(compiled.experiment)
        return page(
            "experiment.html",
            compiled=compiled,
            results=(await analyse.afresh(compiled.experiment)).read(),
            exposures=plots.exposure_plot(compiled.definition.variants, daily),
            lift_plot=plots.lift_plot,
            audit=(await manage.audit(compiled.id))[::-1][:AUDIT_ENTRIES],
        )

    @post(ONE, status_code=303, responses=also(409, 412, shape=str))
    async def control_experiment(
        self,
        request: Request,
        experiment: ExperimentKey,
        data: URLEncodedBody[ExperimentForm],
        caller: NamedDependency[Caller],
        manage: FromDishka[ManageExperiments],
    ) -> Redirect:
        """Start, pause, resume, ramp or complete."""
        changed = await manage.patch(
            caller.name, experiment, data.changed_fields(), data.revisions()
        )
        return see_other(request, f"/dashboard/experiments/{changed.id}")

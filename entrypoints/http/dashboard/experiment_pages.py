import re
from typing import Any

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import URLEncodedBody
from litestar.response import Redirect, Stream, Template
from msgspec.structs import replace

from application.analysis.list_units import ListUnits
from application.analysis.show_results import ShowResults
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from application.measurement.manage_metrics import ManageMetrics
from domain.errors import Fault, Invalid
from domain.fields import check_field
from domain.ports import Clock
from entrypoints.http.api.description import also
from entrypoints.http.api.parameters import ExperimentKey
from entrypoints.http.api.units_csv import units_csv
from entrypoints.http.auth import viewers
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import signed_in, signed_in_readers
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.forms import ActionForm
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

ONE = "/dashboard/experiments/{experiment:str}"
AUDIT_ENTRIES = 50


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
                return {"traffic": check_field("traffic", typed.share, self.traffic.strip())}
            case "complete":
                self.require_confirmation()
                return {"status": "completed", "winner": self.winner or None}
            case "ship":
                return {"winner": self.winner or None}
            case "withdraw":
                return {"winner": None}
            case "archive":
                self.require_confirmation()
                return {"archived": True}
            case "restore":
                return {"archived": False}
            case _:
                raise Invalid([Fault("action", "is not known")])

    def revisions(self) -> list[int] | None:
        """A page that is out of date must not undo someone's pause, but may always pause."""
        if self.action == "pause":
            return None
        return [int(self.revision)] if re.fullmatch("[0-9]{1,18}", self.revision) else []


class ExperimentPages(Controller):
    @get(ONE, guards=[signed_in_readers])
    async def experiment_page(
        self,
        experiment: ExperimentKey,
        caller: NamedDependency[Caller],
        definitions: FromDishka[Definitions],
        manage: FromDishka[ManageExperiments],
        metrics: FromDishka[ManageMetrics],
        show: FromDishka[ShowResults],
        clock: FromDishka[Clock],
    ) -> Template:
        """One experiment: its decision, results, definition, history and controls."""
        compiled = await definitions.current(experiment)
        shown = None if compiled.definition.status == "draft" else await show(compiled.experiment)
        audit = (await manage.audit(compiled.id))[::-1]
        return page(
            "experiment.html",
            compiled=compiled,
            d=viewers.definition_for(caller, compiled.definition)[0],
            shown=shown
            and replace(
                shown,
                results=shown.results
                and viewers.results_for(caller, shown.results, compiled.definition),
            ),
            library=await metrics.library(),
            audit=viewers.audit_for(caller, audit)[:AUDIT_ENTRIES],
            pause=next((e for e in audit if any(c.field == "status" for c in e.changes)), None),
            now=clock.now(),
        )

    @get(
        f"{ONE}/units.csv",
        guards=[signed_in],
        media_type="text/csv",
        responses=also(409, shape=str),
    )
    async def download_units_from_page(
        self,
        experiment: ExperimentKey,
        manage: FromDishka[ManageExperiments],
        list_units: FromDishka[ListUnits],
    ) -> Stream:
        """The raw data, for a browser's session."""
        return await units_csv(await manage.get(experiment), list_units)

    @post(f"{ONE}/refresh", guards=[signed_in_readers], status_code=303)
    async def refresh_results(
        self,
        request: Request,
        experiment: ExperimentKey,
        manage: FromDishka[ManageExperiments],
        show: FromDishka[ShowResults],
    ) -> Redirect:
        """Compute the results again."""
        await show.refresh(current := await manage.get(experiment))
        return see_other(request, f"/dashboard/experiments/{current.id}")

    @post(ONE, guards=[signed_in], status_code=303, responses=also(409, 412, shape=str))
    async def control_experiment(
        self,
        request: Request,
        experiment: ExperimentKey,
        data: URLEncodedBody[ExperimentForm],
        caller: NamedDependency[Caller],
        manage: FromDishka[ManageExperiments],
    ) -> Redirect:
        """Launch, pause, resume, ramp, complete, ship, roll back, archive, restore or delete."""
        if data.action == "delete":
            data.require_confirmation()
            await manage.delete(caller.name, experiment, data.revisions())
            return see_other(request, "/")
        changed = await manage.patch(
            caller.name, experiment, data.changed_fields(), data.revisions()
        )
        return see_other(request, f"/dashboard/experiments/{changed.id}")

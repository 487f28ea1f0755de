"""Serve an experiment's results, its raw data, and the plan for its size."""

from datetime import timedelta
from typing import Annotated

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import JSONBody, QueryParameter
from litestar.response import Stream

from application.analysis.get_results import GetResults
from application.analysis.list_units import ListUnits
from application.analysis.plan_experiment import PlanExperiment
from application.analysis.report import Ingestion, Report
from application.experiments.manage import ManageExperiments
from domain.analysis.plan_request import PlanRequest
from domain.analysis.planning import Planned
from domain.analysis.results import Results
from domain.ports import Clock
from entrypoints.http.api.description import also
from entrypoints.http.api.documents import Document
from entrypoints.http.api.parameters import ONE_EXPERIMENT, ExperimentKey
from entrypoints.http.api.units_csv import units_csv
from entrypoints.http.auth import viewers
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, readers
from entrypoints.http.transport.responses import Json

MaxAge = Annotated[
    int,
    QueryParameter(
        ge=0, le=10**9, description="Accept a stored result that is at most this many seconds old"
    ),
]


class AskedPlan(Document):
    described_as = PlanRequest


class ResultController(Controller):
    path = ONE_EXPERIMENT
    guards = [readers]

    @get("/ingestion")
    async def get_ingestion(
        self, experiment: ExperimentKey, report: FromDishka[Report]
    ) -> Ingestion:
        """Count the exposures and conversions that are stored for an experiment."""
        return await report.ingestion(experiment)

    @get("/results", responses=also(409))
    async def get_results(
        self,
        experiment: ExperimentKey,
        manage: FromDishka[ManageExperiments],
        results: FromDishka[GetResults],
        clock: FromDishka[Clock],
        caller: NamedDependency[Caller],
        max_age: MaxAge = 0,
    ) -> Json[Results]:
        """Get an experiment's results.

        They hold the decision for each variant, the analysis of the declared metrics, and a
        comparison of the variants on each kind of conversion.
        """
        found = await results(current := await manage.get(experiment), timedelta(seconds=max_age))
        age = max(0, int((clock.now() - found.computed_at).total_seconds()))
        return Json(
            viewers.results_for(caller, found.read(), current.definition), headers={"age": str(age)}
        )


class UnitsController(Controller):
    @get(f"{ONE_EXPERIMENT}/units.csv", guards=[admins], media_type="text/csv", responses=also(409))
    async def download_units(
        self,
        experiment: ExperimentKey,
        manage: FromDishka[ManageExperiments],
        list_units: FromDishka[ListUnits],
    ) -> Stream:
        """Download a CSV file with a row for each analysed unit.

        Each row has every metric's uncapped value and CUPED baseline.
        """
        return await units_csv(await manage.get(experiment), list_units)


class PlanController(Controller):
    path = "/api/v1/plan"
    guards = [readers]

    @post(status_code=200)
    async def plan(self, data: JSONBody[AskedPlan], plan: FromDishka[PlanExperiment]) -> Planned:
        """Compute the sample size and duration that an experiment needs.

        They cover detecting the lift, and showing that each guardrail is within its margin.
        """
        return await plan(data.fields)

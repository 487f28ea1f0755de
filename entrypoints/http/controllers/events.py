from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import JSONBody

from application.analysis.report import Ingestion, Report
from application.experiments.manage import ManageExperiments
from application.measurement.record_events import RecordEvents
from domain.analysis.results import Results
from domain.measurement.events import Recorded
from entrypoints.http.batches import ConversionBatch, ExposureBatch
from entrypoints.http.callers import Caller
from entrypoints.http.controllers.parameters import ONE_EXPERIMENT, ExperimentKey
from entrypoints.http.description import also
from entrypoints.http.guards import admins, clients


class EventController(Controller):
    path = ONE_EXPERIMENT
    guards = [clients]

    @post("/exposures", status_code=200, responses=also(409, 429))
    async def record_exposures(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ExposureBatch],
        caller: NamedDependency[Caller],
        record: FromDishka[RecordEvents],
    ) -> Recorded:
        """Record a batch of exposures. A unit's first one fixes its variant."""
        return await record.exposures(experiment, data.exposures, caller.device(), data.sent_at)

    @post("/conversions", status_code=200, responses=also(409, 429))
    async def record_conversions(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ConversionBatch],
        caller: NamedDependency[Caller],
        record: FromDishka[RecordEvents],
    ) -> Recorded:
        """Record a batch of conversions. Each idempotency key counts once."""
        return await record.conversions(experiment, data.conversions, caller.device(), data.sent_at)


class ResultController(Controller):
    path = ONE_EXPERIMENT
    guards = [admins]

    @get("/ingestion")
    async def get_ingestion(
        self, experiment: ExperimentKey, report: FromDishka[Report]
    ) -> Ingestion:
        """Count all that is stored."""
        return await report.ingestion(experiment)

    @get("/results")
    async def get_results(
        self,
        experiment: ExperimentKey,
        manage: FromDishka[ManageExperiments],
        report: FromDishka[Report],
    ) -> Results:
        """Compare each variant with the first, for each metric."""
        return await report.results(await manage.get(experiment))

from dishka import FromDishka
from litestar import get, post

from application.analysis.report import Ingestion, Report
from application.experiments.manage import ManageExperiments
from application.measurement.record_events import RecordEvents
from domain.analysis.results import Results
from domain.measurement.events import Recorded
from entrypoints.http.access import only_unit
from entrypoints.http.batches import ConversionBatch, ExposureBatch
from entrypoints.http.call import CLIENTS, Call, Reply, Spec, reply
from entrypoints.http.routes.experiments import ONE


@post(f"{ONE}/exposures", status_code=200, spec=Spec(CLIENTS, ExposureBatch, Recorded, (409,)))
async def record_exposures(call: FromDishka[Call], record: FromDishka[RecordEvents]) -> Reply:
    """Record a batch of exposures. A unit's first one wins."""
    return reply(
        await record.exposures(
            call.params["experiment"], ExposureBatch.read(call.body).exposures, only_unit(call)
        )
    )


@post(f"{ONE}/conversions", status_code=200, spec=Spec(CLIENTS, ConversionBatch, Recorded, (409,)))
async def record_conversions(call: FromDishka[Call], record: FromDishka[RecordEvents]) -> Reply:
    """Record a batch of conversions. Each idempotency key counts once."""
    return reply(
        await record.conversions(
            call.params["experiment"], ConversionBatch.read(call.body).conversions, only_unit(call)
        )
    )


@get(f"{ONE}/ingestion", spec=Spec(reply=Ingestion))
async def get_ingestion(call: FromDishka[Call], report: FromDishka[Report]) -> Reply:
    """Count all that is stored."""
    return reply(await report.ingestion(call.params["experiment"]))


@get(f"{ONE}/results", spec=Spec(reply=Results))
async def get_results(
    call: FromDishka[Call], manage: FromDishka[ManageExperiments], report: FromDishka[Report]
) -> Reply:
    """Compare each variant with the first, for each metric."""
    return reply(await report.results(await manage.get(call.params["experiment"])))


ROUTES = [record_exposures, record_conversions, get_ingestion, get_results]

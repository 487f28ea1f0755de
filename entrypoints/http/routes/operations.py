from typing import Any, Literal

from dishka import FromDishka
from litestar import Response, get
from msgspec import Struct

from adapters.telemetry.prometheus import PrometheusText
from entrypoints.bootstrap.health import Health
from entrypoints.http.call import PUBLIC, AnyRequest, Reply, Spec, encoded, reply
from entrypoints.http.openapi import describe


class Liveness(Struct):
    status: Literal["ok"] = "ok"


class Readiness(Struct):
    status: Literal["ready", "not_ready"]
    dependencies: dict[str, str]
    problems: dict[str, str]


@get("/health", spec=Spec(PUBLIC, reply=Liveness))
async def get_health() -> Reply:
    """Whether the process is alive."""
    return reply(Liveness())


@get("/ready", spec=Spec(PUBLIC, reply=Readiness, errors=(503,)))
async def get_readiness(health: FromDishka[Health]) -> Reply:
    """200 while the store can do its job, with the state of each dependency."""
    states, problems = await health.states_and_problems()
    if "store" in problems:
        return reply(Readiness("not_ready", states, problems), 503, {"retry-after": "1"})
    return reply(Readiness("ready", states, problems))


@get("/metrics", spec=Spec(PUBLIC, reply=str))
async def get_metrics(prometheus: FromDishka[PrometheusText]) -> Reply:
    """Metrics, as Prometheus text."""
    return Response(prometheus.render(), media_type="text/plain; version=0.0.4")


@get("/schema/openapi.json", spec=Spec(PUBLIC, reply=dict[str, Any]))
async def api_description(request: AnyRequest) -> Reply:
    """This description."""
    return encoded(describe(request.app))


ROUTES = [get_health, get_readiness, get_metrics]

"""Report the process's health, readiness and instruments."""

from typing import Literal

from dishka import FromDishka
from litestar import Controller, Response, get
from msgspec import Struct

from adapters.telemetry.prometheus import PrometheusText
from entrypoints.bootstrap.health import Health
from entrypoints.http.api.description import also
from entrypoints.http.auth.guards import anyone
from entrypoints.http.transport.responses import Json


class Liveness(Struct):
    status: Literal["ok"] = "ok"


class Readiness(Struct):
    status: Literal["ready", "not_ready"]
    dependencies: dict[str, str]
    problems: dict[str, str]


class OperationsController(Controller):
    guards = [anyone]

    @get("/health")
    async def get_health(self) -> Liveness:
        """Report that the process is alive. No dependency is checked."""
        return Liveness()

    @get("/ready", responses=also(503, shape=Readiness))
    async def get_readiness(self, health: FromDishka[Health]) -> Json[Readiness]:
        """Report each dependency's state. The status is 200 if the store is usable, else 503."""
        states, problems = await health.states_and_problems()
        if "store" in problems:
            not_ready = Readiness("not_ready", states, problems)
            return Json(not_ready, status_code=503, headers={"retry-after": "1"})
        return Json(Readiness("ready", states, problems))

    @get("/metrics", media_type="text/plain")
    async def get_metrics(self, prometheus: FromDishka[PrometheusText]) -> Response[str]:
        """Get the service's own instruments, in the Prometheus text format."""
        return Response(
            (await prometheus.render()).decode(), media_type="text/plain; version=0.0.4"
        )

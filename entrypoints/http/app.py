"""The route table, and the application that serves it."""

from functools import partial

from dishka import AsyncContainer
from dishka.integrations.litestar import DishkaRouter, setup_dishka
from litestar import Litestar, Response
from litestar.types import ControllerRouterHandler

from application.assignment.assign import Assign
from application.enrollment.enroll import Enroll
from domain.ports import Telemetry
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.access import Access
from entrypoints.http.call import AnyRequest, Reply, call_of
from entrypoints.http.dashboard import enrollment_pages, experiment_pages, sign_in
from entrypoints.http.edge import Direct, Edge
from entrypoints.http.errors import render_error
from entrypoints.http.routes import (
    assignments,
    enrollments,
    events,
    experiments,
    mobile,
    ofrep,
    operations,
)

_API: list[ControllerRouterHandler] = [
    *assignments.ROUTES,
    *experiments.ROUTES,
    *events.ROUTES,
    *mobile.ROUTES,
    *enrollments.ROUTES,
    *ofrep.ROUTES,
    *sign_in.ROUTES,
    *experiment_pages.ROUTES,
    *enrollment_pages.ROUTES,
    operations.api_description,
]


def build_litestar(*, api: bool) -> Litestar:
    """Without the API there are only health and metrics, as a worker or consumer serves."""
    return Litestar(
        [DishkaRouter("", route_handlers=[*operations.ROUTES, *(_API if api else [])])],
        exception_handlers={Exception: _error_reply},
        openapi_config=None,
        logging_config=None,
    )


async def build_app(container: AsyncContainer, *, api: bool) -> Edge:
    app = build_litestar(api=api)
    setup_dishka(container, app)
    direct: dict[str, Direct] = {}
    if api:
        direct[assignments.PATH] = partial(assignments.answer, await container.get(Assign))
        direct[mobile.ENROLL_PATH] = partial(mobile.answer, await container.get(Enroll))
    settings = await container.get(Settings)
    access, telemetry = await container.get(Access), await container.get(Telemetry)
    return Edge(app, direct, access, telemetry, settings, local_only=api and settings.is_open)


def _error_reply(request: AnyRequest, error: Exception) -> Reply:
    status, headers, body = render_error(error, call_of(request))
    return Response(
        body, status_code=status, media_type=headers.pop("content-type"), headers=headers
    )

"""The application: its routes, and what stands around them."""

from dishka import AsyncContainer
from dishka.integrations.litestar import DishkaRouter, setup_dishka
from litestar import Litestar
from litestar.datastructures import State
from litestar.di import Provide

from application.assignment.assign import Assign
from application.enrollment.enroll import Enroll
from application.measurement.track import Track
from domain.ports import Telemetry
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.access_log import AccessLog
from entrypoints.http.callers import Access, Caller
from entrypoints.http.capacity import Capacity
from entrypoints.http.controllers.assignments import AssignmentController
from entrypoints.http.controllers.enrollments import EnrollmentController, UserController
from entrypoints.http.controllers.events import EventController, TrackController
from entrypoints.http.controllers.experiments import ApplyController, ExperimentController
from entrypoints.http.controllers.metrics import MetricController
from entrypoints.http.controllers.mobile import MobileController
from entrypoints.http.controllers.ofrep import FlagController
from entrypoints.http.controllers.operations import OperationsController
from entrypoints.http.controllers.people import PeopleController
from entrypoints.http.controllers.results import PlanController, ResultController, UnitsController
from entrypoints.http.cors import App, Cors
from entrypoints.http.dashboard.forms import MAX_FIELDS
from entrypoints.http.dashboard.rendering import template_config
from entrypoints.http.dashboard.routers import dashboard_routers
from entrypoints.http.description import OurTypes, openapi_config
from entrypoints.http.errors import error_response
from entrypoints.http.fast_path import FastPath, fast_routes
from entrypoints.http.guards import admins_by_default
from entrypoints.http.middleware import AroundLitestar, RequestRecords
from entrypoints.http.requests import Request, take_in
from entrypoints.http.responses import Json
from entrypoints.http.sessions import Sessions

_OPERATIONS = DishkaRouter("", route_handlers=[OperationsController])
_API = DishkaRouter(
    "",
    route_handlers=[
        AssignmentController,
        ExperimentController,
        ApplyController,
        EventController,
        TrackController,
        MetricController,
        ResultController,
        PlanController,
        UnitsController,
        PeopleController,
        MobileController,
        UserController,
        EnrollmentController,
        FlagController,
    ],
)


def build_litestar(settings: Settings, *, api: bool = True) -> Litestar:
    """Without the API there are only health and metrics, as a worker or consumer serves."""
    access = Access(settings, Sessions(settings), local_only=api)
    return Litestar(
        [_OPERATIONS, *([_API, *dashboard_routers(settings.root_path)] if api else [])],
        guards=[admins_by_default],
        before_request=take_in,  # type: ignore[arg-type]
        dependencies={"caller": Provide(_caller)},
        exception_handlers={Exception: error_response},  # type: ignore[dict-item]
        request_class=Request,
        request_max_body_size=None,  # Our request class has the limit.
        multipart_form_part_limit=MAX_FIELDS,
        response_class=Json,
        state=State({"access": access, "settings": settings}),
        template_config=template_config(settings.root_path),
        openapi_config=openapi_config(settings.root_path) if api else None,
        plugins=[OurTypes()],
        logging_config=None,
    )


async def build_app(container: AsyncContainer, *, api: bool = True) -> App:
    settings = await container.get(Settings)
    setup_dishka(container, litestar := build_litestar(settings, api=api))
    records = RequestRecords(await container.get(Telemetry), await container.get(AccessLog))
    capacity = Capacity(settings)
    routes = {}
    if api:
        assign, enroll = await container.get(Assign), await container.get(Enroll)
        routes = fast_routes(assign, enroll, await container.get(Track))
    others = AroundLitestar(litestar, records, capacity, settings)
    app = FastPath(routes, others, records, capacity)
    return (
        Cors(app, litestar, settings.cors_origins, others.prefix) if settings.cors_origins else app
    )


async def _caller(request: Request) -> Caller:
    return request.user

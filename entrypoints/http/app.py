"""The application: its routes, and what stands around them."""

from dishka import AsyncContainer
from dishka.integrations.litestar import DishkaRouter, setup_dishka
from litestar import Litestar
from litestar.datastructures import State
from litestar.di import Provide

from application.assignment.assign import Assign
from application.enrollment.enroll import Enroll
from application.flags.evaluate import EvaluateFlags
from application.measurement.track import Track
from domain.ports import Telemetry
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.api.assignment_batches import AssignmentBatchController
from entrypoints.http.api.assignments import AssignmentController
from entrypoints.http.api.description import OurTypes, openapi_config
from entrypoints.http.api.enrollments import EnrollmentController, UserController
from entrypoints.http.api.events import EventController, TrackController
from entrypoints.http.api.experiments import ApplyController, ExperimentController
from entrypoints.http.api.fast_routes import fast_flag_route, fast_routes
from entrypoints.http.api.flags import FeatureFlagController
from entrypoints.http.api.metrics import MetricController
from entrypoints.http.api.mobile import MobileController
from entrypoints.http.api.ofrep import FlagController
from entrypoints.http.api.operations import OperationsController
from entrypoints.http.api.people import PeopleController
from entrypoints.http.api.results import PlanController, ResultController, UnitsController
from entrypoints.http.api.segment.routes import SegmentController
from entrypoints.http.auth.callers import Access, Caller
from entrypoints.http.auth.guards import admins_by_default
from entrypoints.http.auth.sessions import Sessions
from entrypoints.http.dashboard.forms import MAX_FIELDS
from entrypoints.http.dashboard.rendering import template_config
from entrypoints.http.dashboard.routers import dashboard_routers
from entrypoints.http.error_handler import error_response
from entrypoints.http.transport.access_log import AccessLog
from entrypoints.http.transport.capacity import Capacity
from entrypoints.http.transport.cors import Cors
from entrypoints.http.transport.fast_path import FastPath
from entrypoints.http.transport.middleware import App, AroundLitestar, RequestRecords
from entrypoints.http.transport.requests import Request, take_in
from entrypoints.http.transport.responses import Json

_OPERATIONS = DishkaRouter("", route_handlers=[OperationsController])
_API = DishkaRouter(
    "",
    route_handlers=[
        AssignmentController,
        AssignmentBatchController,
        ExperimentController,
        ApplyController,
        EventController,
        TrackController,
        SegmentController,
        MetricController,
        ResultController,
        PlanController,
        UnitsController,
        PeopleController,
        MobileController,
        UserController,
        EnrollmentController,
        FeatureFlagController,
        FlagController,
    ],
)


def build_litestar(settings: Settings, *, api: bool = True) -> Litestar:
    """Build the routes. Without `api` there are only health and metrics, as for a worker."""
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
    routes, keyed = {}, None
    if api:
        assign, enroll = await container.get(Assign), await container.get(Enroll)
        routes = fast_routes(assign, enroll, await container.get(Track))
        keyed = fast_flag_route(await container.get(EvaluateFlags), assign)
    others = AroundLitestar(litestar, records, capacity, settings)
    app = FastPath(routes, keyed, others, records, capacity)
    return (
        Cors(app, litestar, settings.cors_origins, others.prefix) if settings.cors_origins else app
    )


async def _caller(request: Request) -> Caller:
    return request.user

"""The dashboard's routes."""

from pathlib import Path

from dishka.integrations.litestar import DishkaRouter
from litestar import Router, get
from litestar.config.csrf import CSRFConfig
from litestar.handlers import HTTPRouteHandler
from litestar.middleware import DefineMiddleware
from litestar.middleware.csrf import CSRFMiddleware
from litestar.response import File

from entrypoints.http.auth.guards import anyone
from entrypoints.http.dashboard.editor_pages import EditorPages
from entrypoints.http.dashboard.enrollment_pages import EnrollmentPages
from entrypoints.http.dashboard.experiment_pages import ExperimentPages
from entrypoints.http.dashboard.flag_editor_pages import FlagEditorPages
from entrypoints.http.dashboard.flag_pages import FlagPages
from entrypoints.http.dashboard.forms import CSRF_COOKIE, before_csrf
from entrypoints.http.dashboard.list_page import ListPage
from entrypoints.http.dashboard.metric_pages import MetricPages
from entrypoints.http.dashboard.plan_page import PlanPage
from entrypoints.http.dashboard.rollout_pages import RolloutPages
from entrypoints.http.dashboard.sign_in import SessionPages
from entrypoints.http.dashboard.user_pages import UserPages

_PAGES = DishkaRouter(
    "",
    route_handlers=[
        SessionPages,
        ListPage,
        ExperimentPages,
        EditorPages,
        RolloutPages,
        FlagPages,
        FlagEditorPages,
        MetricPages,
        PlanPage,
        UserPages,
        EnrollmentPages,
    ],
)
# What stops another site is that it cannot read the cookie. Any visitor is given a signed token,
# so a secret key would add nothing, and a token must hold on every instance and across restarts.
_CSRF_KEY = "sortition"


def dashboard_routers(root_path: str) -> list[Router]:
    csrf = CSRFConfig(
        _CSRF_KEY, cookie_name=CSRF_COOKIE, cookie_path=root_path or "/", cookie_httponly=True
    )
    return [
        Router(
            "",
            route_handlers=[_PAGES],
            middleware=[before_csrf, DefineMiddleware(CSRFMiddleware, config=csrf)],
        ),
        Router("/dashboard", route_handlers=[_file("style.css"), _file("icon.svg")]),
    ]


def _file(name: str) -> HTTPRouteHandler:
    @get(name, guards=[anyone], include_in_schema=False)
    async def send() -> File:
        path = Path(__file__).with_name("static") / name
        return File(path, filename=name, content_disposition_type="inline")

    return send

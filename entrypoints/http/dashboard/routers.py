"""The dashboard's routes."""

from pathlib import Path

from dishka.integrations.litestar import DishkaRouter
from litestar import Router
from litestar.config.csrf import CSRFConfig
from litestar.middleware import DefineMiddleware
from litestar.middleware.csrf import CSRFMiddleware
from litestar.static_files import create_static_files_router

from entrypoints.http.dashboard.enrollment_pages import EnrollmentPages
from entrypoints.http.dashboard.experiment_pages import ExperimentPages
from entrypoints.http.dashboard.forms import from_our_own_page
from entrypoints.http.dashboard.sign_in import SessionPages
from entrypoints.http.guards import anyone

_PAGES = DishkaRouter("", route_handlers=[SessionPages, ExperimentPages, EnrollmentPages])
# What stops another site is that it cannot read the cookie. Any visitor is given a signed token,
# so a secret key would add nothing, and a token must hold on every instance and across restarts.
_CSRF_KEY = "sortition"


def dashboard_routers(root_path: str) -> list[Router]:
    csrf = CSRFConfig(
        _CSRF_KEY, cookie_name="sortition_csrf", cookie_path=root_path or "/", cookie_httponly=True
    )
    return [
        Router(
            "",
            route_handlers=[_PAGES],
            guards=[from_our_own_page],
            middleware=[DefineMiddleware(CSRFMiddleware, config=csrf)],
        ),
        create_static_files_router(
            "/dashboard", [Path(__file__).with_name("static")], guards=[anyone]
        ),
    ]

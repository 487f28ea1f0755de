from contextlib import suppress

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.params import URLEncodedBody
from litestar.response import Redirect, Template

from application.enrollment.manage import ManageEnrollments
from domain import identifiers
from domain.errors import Fault, Invalid, Unavailable
from domain.fields import check_field
from domain.ports import Queue
from entrypoints.bootstrap import plugins
from entrypoints.http.api.description import also
from entrypoints.http.auth.guards import signed_in
from entrypoints.http.dashboard.forms import ActionForm
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

PATH = "/dashboard/enrollment"
FAILURES_SHOWN = 50


class EnrollmentForm(ActionForm):
    user_id: str = ""


class EnrollmentPages(Controller):
    path = PATH
    guards = [signed_in]

    @get()
    async def enrollment_page(
        self,
        manage: FromDishka[ManageEnrollments],
        queue: FromDishka[Queue],
        adapters: FromDishka[plugins.Adapters],
    ) -> Template:
        """Enrollment: counts by state, the queue, failures, and the off switch."""
        depth = None
        # The off switch must be at hand most of all when things are down.
        with suppress(Unavailable):
            depth = await queue.depth()
        return page(
            "enrollment.html",
            overview=await manage.overview(),
            failures=await manage.failures(FAILURES_SHOWN),
            depth=depth,
            has_history=adapters.names["history"] != plugins.NONE,
        )

    @post(status_code=303, responses=also(404, 409, shape=str))
    async def control_enrollment(
        self,
        request: Request,
        data: URLEncodedBody[EnrollmentForm],
        manage: FromDishka[ManageEnrollments],
    ) -> Redirect:
        """Open, close, retry, switch off or restore."""
        match data.action:
            case "open" | "close":
                await manage.set_open(data.action == "open")
            case "retry":
                await manage.retry(
                    check_field("user_id", identifiers.unit_id, data.user_id or None)
                )
            case "retry_all":
                await manage.retry_all()
            case "revoke_all":
                data.require_confirmation()
                await manage.revoke_all()
            case "restore_all":
                data.require_confirmation()
                await manage.restore_all()
            case _:
                raise Invalid([Fault("action", "is not known")])
        return see_other(request, PATH)

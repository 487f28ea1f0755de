from contextlib import suppress

from dishka import FromDishka
from litestar import get, post

from application.enrollment.manage import ManageEnrollments
from domain import identifiers
from domain.errors import Fault, Invalid, Unavailable
from domain.fields import check_field
from domain.ports import Queue
from entrypoints.bootstrap import plugins
from entrypoints.http.call import Call, Reply
from entrypoints.http.dashboard.forms import ACTION, PAGE, require_confirmation, submitted
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.sessions import Sessions

PATH = "/dashboard/enrollment"
FAILURES_SHOWN = 50


@get(PATH, spec=PAGE)
async def enrollment_page(
    call: FromDishka[Call],
    sessions: FromDishka[Sessions],
    manage: FromDishka[ManageEnrollments],
    queue: FromDishka[Queue],
    adapters: FromDishka[plugins.Adapters],
) -> Reply:
    """Enrollment: counts by state, the queue, failures, and the off switch."""
    depth = None
    with suppress(Unavailable):  # The off switch must be at hand most of all when things are down.
        depth = await queue.depth()
    return page(
        "enrollment.html",
        call,
        csrf=sessions.csrf_token(call),
        overview=await manage.overview(),
        failures=await manage.failures(FAILURES_SHOWN),
        depth=depth,
        has_history=adapters.names["history"] != plugins.NONE,
    )


@post(PATH, status_code=303, spec=ACTION)
async def control_enrollment(
    call: FromDishka[Call], sessions: FromDishka[Sessions], manage: FromDishka[ManageEnrollments]
) -> Reply:
    """Open, close, retry, switch off or restore."""
    form = submitted(call, sessions)
    match form.get("action"):
        case "open" | "close" as action:
            await manage.set_open(action == "open")
        case "retry":
            await manage.retry(check_field("user_id", identifiers.unit_id, form.get("user_id")))
        case "retry_all":
            await manage.retry_all()
        case "revoke_all":
            require_confirmation(form)
            await manage.revoke_all()
        case "restore_all":
            require_confirmation(form)
            await manage.restore_all()
        case _:
            raise Invalid([Fault("action", "is not known")])
    return see_other(PATH)


ROUTES = [enrollment_page, control_enrollment]

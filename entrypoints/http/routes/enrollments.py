"""Enrollment, as an operator sees it."""

from collections.abc import Awaitable, Callable

from dishka import FromDishka
from litestar import get, patch, post
from msgspec import Struct

from adapters.support import json_reading
from application.enrollment.manage import ManageEnrollments, Overview
from domain.enrollment.backfill import FULL_LOOKBACK_DAYS, LookbackDays
from domain.enrollment.states import Enrollment
from domain.ports import Graph, Purchases
from entrypoints.http.call import Call, Reply, Spec, reply
from entrypoints.http.routes.mobile import OwnEnrollment

USER = "/api/v1/users/{user_id:str}"
ALL = "/api/v1/enrollments"

Manage = FromDishka[ManageEnrollments]


class UserEnrollment(OwnEnrollment):
    last_error: str | None


class SwitchRequest(Struct, forbid_unknown_fields=True):
    open: bool


class NoFields(Struct, forbid_unknown_fields=True):
    pass


class Changed(Struct):
    changed: int


class LoadOptions(Struct, forbid_unknown_fields=True):
    lookback_days: LookbackDays = FULL_LOOKBACK_DAYS
    force: bool = False


class LoadQueued(Struct):
    request_id: str


def _shown(found: Enrollment) -> Reply:
    return reply(UserEnrollment(found.user_id, found.state, found.enrolled_at, found.error))


_ONE = Spec(reply=UserEnrollment, errors=(409,))
_MANY = Spec(body=NoFields, reply=Changed, body_required=False)


async def _for_everyone(call: Call, act: Callable[[], Awaitable[int]]) -> Reply:
    """Whoever sends `{"user_id": ...}` here does not mean everyone."""
    json_reading.decode(call.body.strip() or b"{}", NoFields)
    return reply(Changed(await act()))


@get(f"{USER}/enrollment", spec=Spec(reply=UserEnrollment))
async def get_enrollment(call: FromDishka[Call], manage: Manage) -> Reply:
    """One user's state, with the last error."""
    return _shown(await manage.get(call.params["user_id"]))


@post(f"{USER}/enrollment/revoke", status_code=200, spec=Spec(reply=UserEnrollment))
async def revoke_user(call: FromDishka[Call], manage: Manage) -> Reply:
    """Shut the gate for one user, and keep it shut when their app calls again."""
    return _shown(await manage.revoke(call.params["user_id"]))


@post(f"{USER}/enrollment/restore", status_code=200, spec=_ONE)
async def restore_user(call: FromDishka[Call], manage: Manage) -> Reply:
    """Enroll a revoked user again, with a new backfill."""
    return _shown(await manage.restore(call.params["user_id"]))


@post(f"{USER}/enrollment/retry", status_code=200, spec=_ONE)
async def retry_user(call: FromDishka[Call], manage: Manage) -> Reply:
    """Try a failed backfill again."""
    return _shown(await manage.retry(call.params["user_id"]))


@post(
    f"{USER}/load",
    status_code=202,
    spec=Spec(body=LoadOptions, reply=LoadQueued, body_required=False),
)
async def load_user(call: FromDishka[Call], manage: Manage) -> Reply:
    """Queue a backfill, whether or not the user is enrolled."""
    options = json_reading.decode(call.body.strip() or b"{}", LoadOptions)
    request_id = await manage.load(call.params["user_id"], options.lookback_days, options.force)
    return reply(LoadQueued(request_id), 202)


@get(f"{USER}/purchases", spec=Spec(reply=Purchases))
async def get_purchases(call: FromDishka[Call], graph: FromDishka[Graph]) -> Reply:
    """What the graph holds of one user."""
    return reply(await graph.purchases(call.params["user_id"]))


@get(ALL, spec=Spec(reply=Overview))
async def get_enrollments(manage: Manage) -> Reply:
    """Whether enrollment is open, and how many users are in each state."""
    return reply(await manage.overview())


@patch(ALL, spec=Spec(body=SwitchRequest, reply=Overview))
async def switch_enrollment(call: FromDishka[Call], manage: Manage) -> Reply:
    """Open or close enrollment for new users."""
    await manage.set_open(json_reading.decode(call.body, SwitchRequest).open)
    return reply(await manage.overview())


@post(f"{ALL}/revoke", status_code=200, spec=_MANY)
async def revoke_everyone(call: FromDishka[Call], manage: Manage) -> Reply:
    """The off switch: close enrollment and revoke every user."""
    return await _for_everyone(call, manage.revoke_all)


@post(f"{ALL}/restore", status_code=200, spec=_MANY)
async def restore_everyone(call: FromDishka[Call], manage: Manage) -> Reply:
    """Restore every revoked user. This does not open enrollment."""
    return await _for_everyone(call, manage.restore_all)


@post(f"{ALL}/retry", status_code=200, spec=_MANY)
async def retry_everyone(call: FromDishka[Call], manage: Manage) -> Reply:
    """Try every failed backfill again."""
    return await _for_everyone(call, manage.retry_all)


@post(f"{ALL}/adopt", status_code=200, spec=_MANY)
async def adopt_keys(call: FromDishka[Call], manage: Manage) -> Reply:
    """Give rows to the users whom an earlier system left only in the cache."""
    return await _for_everyone(call, manage.adopt)


ROUTES = [
    get_enrollment,
    revoke_user,
    restore_user,
    retry_user,
    load_user,
    get_purchases,
    get_enrollments,
    switch_enrollment,
    revoke_everyone,
    restore_everyone,
    retry_everyone,
    adopt_keys,
]

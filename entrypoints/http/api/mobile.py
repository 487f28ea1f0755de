"""What the mobile app calls, through the gateway."""

from datetime import datetime

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from msgspec import Struct

from application.enrollment.enroll import Enroll, Outcome
from application.enrollment.manage import ManageEnrollments
from domain.enrollment.states import State
from entrypoints.http.api.description import also
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import gateway
from entrypoints.http.transport.errors import MobileError

ENROLL_PATH = "/consumer-graph-worker/enroll"


class EnrollReply(Struct):
    status: Outcome
    backfill_triggered: bool


class OwnEnrollment(Struct):
    user_id: str
    state: State
    enrolled_at: datetime


async def answer(caller: Caller, enroll: Enroll) -> EnrollReply:
    """Enroll the caller's user. The handler below and the fast path both call this."""
    outcome = await enroll(caller.named_user())
    return EnrollReply(outcome, outcome == "enrolled")


class MobileController(Controller):
    guards = [gateway]

    @post(ENROLL_PATH, status_code=200, responses=also(500, shape=MobileError))
    async def enroll_user(
        self, caller: NamedDependency[Caller], enroll: FromDishka[Enroll]
    ) -> EnrollReply:
        """Enroll the calling user, if they are not yet enrolled. Call it at every app start."""
        return await answer(caller, enroll)

    @get("/consumer-graph-worker/enrollment", responses=also(404, shape=MobileError))
    async def get_own_enrollment(
        self, caller: NamedDependency[Caller], manage: FromDishka[ManageEnrollments]
    ) -> OwnEnrollment:
        """Get the calling user's enrollment state. It is `ready` once their backfill is done."""
        found = await manage.get(caller.named_user())
        return OwnEnrollment(found.user_id, found.state, found.enrolled_at)

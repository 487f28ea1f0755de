"""What the mobile app calls, through the gateway."""

from datetime import datetime

from dishka import FromDishka
from litestar import get, post
from msgspec import Struct

from application.enrollment.enroll import Enroll, Outcome
from application.enrollment.manage import ManageEnrollments
from domain.enrollment.states import State
from domain.json_values import encode
from entrypoints.http.access import gateway_user
from entrypoints.http.call import GATEWAY, Call, Reply, Spec, encoded, reply

ENROLL_PATH = "/consumer-graph-worker/enroll"


class EnrollReply(Struct):
    status: Outcome
    backfill_triggered: bool


class OwnEnrollment(Struct):
    user_id: str
    state: State
    enrolled_at: datetime


_BODIES = {
    "enrolled": encode(EnrollReply("enrolled", backfill_triggered=True)),
    "existing": encode(EnrollReply("existing", backfill_triggered=False)),
}


async def answer(enroll: Enroll, call: Call) -> bytes:
    return _BODIES[await enroll(gateway_user(call))]


@post(ENROLL_PATH, status_code=200, spec=Spec(GATEWAY, reply=EnrollReply, errors=(500,)))
async def enroll_user(call: FromDishka[Call], enroll: FromDishka[Enroll]) -> Reply:
    """Enroll the user on first contact. Call it at every start of the app."""
    return encoded(await answer(enroll, call))


@get("/consumer-graph-worker/enrollment", spec=Spec(GATEWAY, reply=OwnEnrollment, errors=(404,)))
async def get_own_enrollment(
    call: FromDishka[Call], manage: FromDishka[ManageEnrollments]
) -> Reply:
    """The user's state. It is `ready` once their history is in."""
    found = await manage.get(gateway_user(call))
    return reply(OwnEnrollment(found.user_id, found.state, found.enrolled_at))


ROUTES = [enroll_user, get_own_enrollment]

"""Enrollment, as an operator sees it."""

from dishka import FromDishka
from litestar import Controller, get, patch, post
from litestar.params import JSONBody
from msgspec import Struct

from application.enrollment.manage import ManageEnrollments, Overview
from domain.enrollment.backfill import FULL_LOOKBACK_DAYS, LookbackDays
from domain.enrollment.states import Enrollment
from domain.ports import Graph, Purchases
from entrypoints.http.api.description import also
from entrypoints.http.api.mobile import OwnEnrollment
from entrypoints.http.api.parameters import UserId
from entrypoints.http.auth.guards import admins

Manage = FromDishka[ManageEnrollments]


class UserEnrollment(OwnEnrollment):
    last_error: str | None


class SwitchRequest(Struct, forbid_unknown_fields=True):
    open: bool


class NoFields(Struct, forbid_unknown_fields=True):
    """An empty body. A `user_id` is refused, because these routes act on every user."""


class Changed(Struct):
    changed: int


class LoadOptions(Struct, forbid_unknown_fields=True):
    lookback_days: LookbackDays = FULL_LOOKBACK_DAYS
    force: bool = False


class LoadQueued(Struct):
    request_id: str


def _shown(found: Enrollment) -> UserEnrollment:
    return UserEnrollment(found.user_id, found.state, found.enrolled_at, found.error)


class UserController(Controller):
    path = "/api/v1/users/{user_id:str}"
    guards = [admins]

    @get("/enrollment")
    async def get_enrollment(self, user_id: UserId, manage: Manage) -> UserEnrollment:
        """Get a user's enrollment state, and the last error of their backfill."""
        return _shown(await manage.get(user_id))

    @post("/enrollment/revoke", status_code=200)
    async def revoke_user(self, user_id: UserId, manage: Manage) -> UserEnrollment:
        """Revoke a user's enrollment.

        The stream gate drops their purchases, and their app cannot enroll them again.
        """
        return _shown(await manage.revoke(user_id))

    @post("/enrollment/restore", status_code=200, responses=also(409))
    async def restore_user(self, user_id: UserId, manage: Manage) -> UserEnrollment:
        """Enroll a revoked user again, with a new backfill."""
        return _shown(await manage.restore(user_id))

    @post("/enrollment/retry", status_code=200, responses=also(409))
    async def retry_user(self, user_id: UserId, manage: Manage) -> UserEnrollment:
        """Try a failed backfill again."""
        return _shown(await manage.retry(user_id))

    @post("/load", status_code=202)
    async def load_user(
        self, user_id: UserId, manage: Manage, data: JSONBody[LoadOptions | None] = None
    ) -> LoadQueued:
        """Queue a backfill, whether or not the user is enrolled."""
        options = data or LoadOptions()
        return LoadQueued(await manage.load(user_id, options.lookback_days, options.force))

    @get("/purchases")
    async def get_purchases(self, user_id: UserId, graph: FromDishka[Graph]) -> Purchases:
        """Get a user's purchases from the purchase graph."""
        return await graph.purchases(user_id)


class EnrollmentController(Controller):
    path = "/api/v1/enrollments"
    guards = [admins]

    @get()
    async def get_enrollments(self, manage: Manage) -> Overview:
        """Get whether enrollment is open, and how many users are in each state."""
        return await manage.overview()

    @patch()
    async def switch_enrollment(self, data: JSONBody[SwitchRequest], manage: Manage) -> Overview:
        """Open or close enrollment for new users."""
        await manage.set_open(data.open)
        return await manage.overview()

    @post("/revoke", status_code=200)
    async def revoke_everyone(
        self, manage: Manage, data: JSONBody[NoFields | None] = None
    ) -> Changed:
        """Close enrollment, and revoke every user's enrollment."""
        return Changed(await manage.revoke_all())

    @post("/restore", status_code=200)
    async def restore_everyone(
        self, manage: Manage, data: JSONBody[NoFields | None] = None
    ) -> Changed:
        """Restore every revoked user. This does not open enrollment."""
        return Changed(await manage.restore_all())

    @post("/retry", status_code=200)
    async def retry_everyone(
        self, manage: Manage, data: JSONBody[NoFields | None] = None
    ) -> Changed:
        """Try every failed backfill again."""
        return Changed(await manage.retry_all())

    @post("/adopt", status_code=200)
    async def adopt_keys(self, manage: Manage, data: JSONBody[NoFields | None] = None) -> Changed:
        """Store an enrollment for each user whom an earlier system enrolled only in the cache."""
        return Changed(await manage.adopt())

"""Link an anonymous id to a user, and erase a user."""

from typing import Annotated

from dishka import FromDishka
from litestar import Controller, delete, post
from litestar.di import NamedDependency
from litestar.params import JSONBody
from msgspec import Meta, Struct

from application.erasure.erase import Erase, ErasedUser
from application.measurement.identify import Identify
from domain import identifiers
from domain.fields import check_field
from entrypoints.http.api.description import also
from entrypoints.http.api.parameters import UserId
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, clients


class IdentifyRequest(Struct, forbid_unknown_fields=True):
    anonymous_id: Annotated[str, Meta(examples=["anon_4fQx0-9mZr7TbK2vLw8_cA"])]
    unit_id: str | int


class Link(Struct):
    anonymous_id: str
    unit_id: str


class PeopleController(Controller):
    @post("/api/v1/identify", guards=[clients], status_code=200, responses=also(409, 429))
    async def identify(
        self,
        data: JSONBody[IdentifyRequest],
        caller: NamedDependency[Caller],
        identify: FromDishka[Identify],
    ) -> Link:
        """Link an anonymous id to the user who has logged in. It is safe to repeat."""
        anonymous_id = check_field("anonymous_id", identifiers.anonymous_id, data.anonymous_id)
        unit_id = check_field("unit_id", identifiers.unit_id, data.unit_id)
        await identify(anonymous_id, unit_id, caller.device())
        return Link(anonymous_id, unit_id)

    @delete("/api/v1/users/{user_id:str}", guards=[admins], status_code=200)
    async def erase_user(
        self, user_id: UserId, caller: NamedDependency[Caller], erase: FromDishka[Erase]
    ) -> ErasedUser:
        """Erase a user and their linked ids permanently. It is safe to repeat."""
        return await erase(caller.name, user_id)

"""One request, as the edge hands it to a route, and what a route says about itself."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from litestar import Request, Response
from msgspec import Struct

from domain.json_values import encode

Role = Literal["admin", "client", "gateway", "session"]

PUBLIC: tuple[Role, ...] = ()
ADMINS: tuple[Role, ...] = ("admin",)
CLIENTS: tuple[Role, ...] = ("gateway", "admin", "client")
GATEWAY: tuple[Role, ...] = ("gateway",)
SIGNED_IN: tuple[Role, ...] = ("admin", "session")

AnyRequest: TypeAlias = Request[Any, Any, Any]
Reply: TypeAlias = Response[bytes]


class Caller(Struct, frozen=True):
    """`local` is whoever calls a service that runs open."""

    role: Role | Literal["local"]
    name: str


class Call(Struct, gc=False):
    method: str
    path: str
    headers: dict[bytes, bytes]
    request_id: str
    caller: Caller | None = None
    body: bytes = b""
    params: Mapping[str, str] = {}
    cause: str | None = None

    def header(self, name: bytes) -> str:
        return self.headers.get(name, b"").decode("latin-1")

    @property
    def actor(self) -> str:
        return self.caller.name if self.caller else "nobody"


class Spec(Struct, frozen=True):
    """Who may call a route, and what the API description says of it. No spec means admins only."""

    callers: tuple[Role, ...] = ADMINS
    body: Any = None
    reply: Any = None
    errors: tuple[int, ...] = ()
    body_required: bool = True
    parameters: tuple[str, ...] = ()


def call_of(request: AnyRequest) -> Call:
    call: Call = request.scope["state"]["call"]
    return call


def reply(value: object, status: int = 200, headers: dict[str, str] | None = None) -> Reply:
    return encoded(encode(value), status, headers)


def encoded(body: bytes, status: int = 200, headers: dict[str, str] | None = None) -> Reply:
    return Response(body, status_code=status, headers=headers, media_type="application/json")

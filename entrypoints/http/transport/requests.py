"""What happens between a request's guards and its handler: limits, and the reading of `data`."""

import zlib
from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Any
from urllib.parse import unquote

import litestar
from litestar.datastructures import FormMultiDict, State
from litestar.enums import RequestEncodingType
from litestar.exceptions import InternalServerException

from adapters.support import json_reading
from domain import identifiers
from domain.errors import Fault, Invalid, SortitionError
from domain.fields import check_field
from entrypoints.http.auth.callers import USER_HEADER, Caller
from entrypoints.http.auth.guards import roles_of
from entrypoints.http.transport import large_bodies
from entrypoints.http.transport.capacity import Share
from entrypoints.http.transport.routes import json_parameter

_MAX_GZIP_MEMBERS = 64
_VALUES_ALWAYS_TAKEN = 2**20
_PATH_CHECKS = {
    "user_id": identifiers.unit_id,
    "experiment": identifiers.word,
    "name": identifiers.word,
}


class TooLarge(SortitionError):
    def __init__(self, limit: int, of: str = "bytes") -> None:
        super().__init__(f"the body is over {limit} {of}; chunk it into smaller batches")


class UnknownEncoding(SortitionError):
    def __init__(self, message: str, accepted: str) -> None:
        super().__init__(message)
        self.accepted = accepted


class Disconnected(Exception):
    pass


class Request(litestar.Request[Caller, None, State]):
    @property
    def most_values(self) -> int:
        """Limit a body to one value for each byte of the usual limit on its size."""
        limit: int = self.app.state.settings.max_request_body_bytes
        return max(limit, _VALUES_ALWAYS_TAKEN)

    async def stream(self) -> AsyncGenerator[bytes, None]:
        """Yield the whole body, expanded. It is kept, as middleware reads it before the handler."""
        if "body" not in self.state:
            self.state.body = await self._whole_body()
        yield self.state.body
        yield b""

    async def body(self) -> bytes:
        """Return the body, with a space for an empty JSON one, so that `json` names its fault."""
        return await super().body() or (b" " if json_parameter(self.route_handler) else b"")

    async def json(self) -> Any:
        """Read the handler's `data`, whatever `Content-Type` says, or raise every fault in it.

        A type that takes more than decoding has a class method `read`.
        """
        declared, body = json_parameter(self.route_handler), self.state.body
        assert declared
        if large_bodies.json_has_more_values(body, self.most_values):
            raise TooLarge(self.most_values, "values")
        shape = declared.inner_types[0].annotation if declared.is_union else declared.annotation
        if declared.has_default and not body.strip():
            body = b"{}"
        return shape.read(body) if hasattr(shape, "read") else json_reading.decode(body, shape)

    async def form(self) -> FormMultiDict:
        """Parse a form without Litestar's parser, which keeps the last thousand in memory."""
        if self.content_type[0] != RequestEncodingType.URL_ENCODED:
            return await super().form()
        if "form" not in self.state:
            self.state.form = FormMultiDict(large_bodies.form_fields(await self.body()))
        form: FormMultiDict = self.state.form
        return form

    async def _whole_body(self) -> bytes:
        share: Share = self.state.share
        limit: int = self.app.state.settings.max_request_body_bytes
        limit *= self.route_handler.opt.get("body_limit_times", 1)
        declared = self.headers.get("content-length", "").lstrip("0")
        if declared and int(declared) > limit:
            raise TooLarge(limit)
        body = bytearray()
        try:
            async with aclosing(super().stream()) as chunks:
                async for chunk in chunks:
                    body += chunk
                    if len(body) > limit:
                        raise TooLarge(limit)
                    share.hold_body(len(body))
        except InternalServerException:
            raise Disconnected from None
        is_guarded = bool(roles_of(self.route_handler))
        if is_guarded:
            share.take_place()
        encoding = self.headers.get("content-encoding", "").strip().lower()
        if not body or encoding in ("", "identity"):
            return bytes(body)
        if not is_guarded:
            raise UnknownEncoding(
                "this route needs no token, and so does not accept a compressed body; send it "
                "without Content-Encoding",
                "identity",
            )
        if encoding not in ("gzip", "x-gzip"):
            message = f"Content-Encoding {encoding!r} is not supported; use gzip, or none"
            raise UnknownEncoding(message, "gzip")
        if self.user:  # The caller is not known yet if their write key is in the body.
            self.user.any_device()  # A gateway that names no user is refused before the work.
        share.hold_body(len(expanded := _expanded(bytes(body), limit)))
        return expanded


async def take_in(request: Request) -> None:
    """Check the path, and read the body if the handler takes JSON. `before_csrf` reads forms."""
    # A new dict, since Litestar gives every request for one path the same.
    request.scope["path_params"] = {
        name: _decoded(name, written) for name, written in request.path_params.items()
    }
    if len({value for name, value in request.scope["headers"] if name == USER_HEADER}) > 1:
        raise Invalid([Fault("user_id", "is given twice in fetch-auth-userid")])
    if json_parameter(request.route_handler):
        await request.body()
    if roles_of(request.route_handler):
        request.state.share.take_place()


def _decoded(name: str, written: Any) -> Any:
    """Decode a path parameter. Routing is on the raw path, so an encoded "/" stays in its id."""
    check = _PATH_CHECKS.get(name)
    if check:
        return check_field(name, check, unquote(written, errors="surrogateescape"))
    return unquote(written) if isinstance(written, str) else written


def _expanded(packed: bytes, limit: int) -> bytes:
    """Decompress a gzip body, but never to more than the limit."""
    body, cause = b"", f"it has over {_MAX_GZIP_MEMBERS} members"
    for _ in range(_MAX_GZIP_MEMBERS):
        member = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
        try:
            body += member.decompress(packed, limit + 1 - len(body))
        except zlib.error as error:
            cause = str(error)
            break
        if len(body) > limit:
            raise TooLarge(limit)
        if not member.eof:
            cause = "it ends early"
            break
        packed = member.unused_data
        if not packed:
            return body
    raise Invalid(
        [Fault("body", f"must be valid gzip, since Content-Encoding says that it is: {cause}")]
    )

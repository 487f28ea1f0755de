"""Replies in JSON."""

from typing import Any, Generic, TypeVar

from litestar import Response
from litestar.serialization import default_serializer
from litestar.types import Serializer
from msgspec import Struct

from domain.json_values import encode

T = TypeVar("T")


class Json(Response[T], Generic[T]):
    """Litestar would write a `Decimal` as text. Here 0.57 is a number, and stays 0.57."""

    def render(
        self, content: Any, media_type: str, enc_hook: Serializer = default_serializer
    ) -> bytes:
        if isinstance(content, Struct):
            return encode(content)
        return super().render(content, media_type, enc_hook)

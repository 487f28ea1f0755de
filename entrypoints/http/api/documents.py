"""Bodies that a use case checks, so that all their faults are reported together."""

from typing import Self

import msgspec
from msgspec import Struct

from adapters.support import json_reading


class Document:
    described_as: type[Struct]

    def __init__(self, fields: object) -> None:
        self.fields = fields

    @classmethod
    def read(cls, body: bytes) -> Self:
        return cls(json_reading.parse(body))


def patch_of(shape: type[Struct]) -> type[Struct]:
    """Make a struct like this one, with every field optional."""
    fields = [(field.name, field.type, msgspec.UNSET) for field in msgspec.structs.fields(shape)]
    return msgspec.defstruct(f"{shape.__name__}Patch", fields)

"""Pages that wait in a temporary file, so that a slow reader holds no connection."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import Generic, Self, TypeVar

from msgspec import json

from domain.ports import Unusable

T = TypeVar("T")


class Spool(Generic[T]):
    def __init__(self, pack: Callable[[T], bytes], unpack: Callable[[bytes], T]) -> None:
        self._pack, self._unpack = pack, unpack
        with _explained():
            self._file = TemporaryFile(buffering=0)  # noqa: SIM115
        self._sizes: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._file.close()

    def clear(self) -> None:
        self._file.seek(0)
        self._sizes = []

    def write(self, page: T) -> None:
        packed = self._pack(page)
        with _explained():
            if self._file.write(packed) < len(packed):
                raise OSError("it is full")
        self._sizes.append(len(packed))

    async def pages(self) -> AsyncIterator[T]:
        self._file.seek(0)
        for size in self._sizes:
            yield self._unpack(self._file.read(size))
            await asyncio.sleep(0)


def spool_of(shape: type[T]) -> Spool[list[T]]:
    return Spool(json.encode, json.Decoder(list[shape]).decode)  # type: ignore[valid-type]


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unusable(f"the folder for temporary files failed: {error}") from None

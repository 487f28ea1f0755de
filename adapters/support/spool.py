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
    """This keeps pages in a temporary file, and reads them back."""

    def __init__(self, pack: Callable[[T], bytes], unpack: Callable[[bytes], T]) -> None:
        self._pack, self._unpack = pack, unpack
        with _explained():
            self._file = TemporaryFile(buffering=0)  # noqa: SIM115
        # Each page's offset in the file, and then the end of the last.
        self._offsets = [0]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._file.close()

    def page_count(self) -> int:
        return len(self._offsets) - 1

    def clear(self) -> None:
        self._offsets = [0]

    def write(self, page: T) -> None:
        packed = self._pack(page)
        with _explained():
            self._file.seek(self._offsets[-1])
            if self._file.write(packed) < len(packed):
                raise OSError("the disk is full")
        self._offsets.append(self._offsets[-1] + len(packed))

    def page(self, position: int) -> T:
        start, end = self._offsets[position : position + 2]
        self._file.seek(start)
        return self._unpack(self._file.read(end - start))

    async def pages(self) -> AsyncIterator[T]:
        for position in range(self.page_count()):
            yield self.page(position)
            await asyncio.sleep(0)


def spool_of(shape: type[T]) -> Spool[list[T]]:
    return Spool(json.encode, json.Decoder(list[shape]).decode)  # type: ignore[valid-type]


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unusable(f"a temporary file could not be written: {error}") from None

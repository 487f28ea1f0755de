"""Telling a file's format: unpacking gzip, and naming the formats that are not read."""

import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import BinaryIO

from domain.errors import SortitionError

MAX_EXPANSION = 250
# A gzip file may always expand to this size, and none of its lines may be longer.
MAX_LINE_BYTES = 16 * 2**20

_GZIP = b"\x1f\x8b"
_EXPORT, _UNPACK = "save it as CSV", "unpack it first"
_ZIP = f"a zip archive; {_UNPACK}"
_WORKBOOK = f"an Excel workbook (xlsx); {_EXPORT}"
# Each format's usual suffix, the pattern of its first bytes, and what to say about it.
_NOT_READ = (
    (".xlsx", rb"PK\x03\x04.*(xl/|\[Content_Types\])", _WORKBOOK),
    (".ods", rb"PK\x03\x04.*opendocument", f"an OpenDocument file (ods); {_EXPORT}"),
    (".zip", rb"PK(\x03\x04|\x05\x06)", _ZIP),
    (".xls", rb"\xd0\xcf\x11\xe0", f"an Excel workbook (xls); {_EXPORT}"),
    (".parquet", rb"PAR1[\x00-\x08\x15]", f"a Parquet file; {_EXPORT}"),
    (".feather", rb"ARROW1\0", f"an Arrow (Feather) file; {_EXPORT}"),
    (".avro", rb"Obj\x01", f"an Avro file; {_EXPORT}"),
    (".orc", rb"ORC[\x00-\x08\x11]", f"an ORC file; {_EXPORT}"),
    (".sqlite", rb"SQLite format 3\0", f"an SQLite database; {_EXPORT}"),
    (".gz", _GZIP, f"a gzip file; {_UNPACK}"),
    (".bz2", rb"BZh[1-9]1AY", f"a bzip2 file; {_UNPACK}"),
    (".xz", rb"\xfd7zXZ", f"an xz file; {_UNPACK}"),
    (".zst", rb"\x28\xb5\x2f\xfd", f"a Zstandard file; {_UNPACK}"),
    (".7z", rb"7z\xbc\xaf", f"a 7-Zip archive; {_UNPACK}"),
    (".tar", rb".{257}ustar[ \0]", f"a tar archive; {_UNPACK}"),
    (".pdf", rb"%PDF", "a PDF document, not a text file"),
    (".png", rb"\x89PNG", "a PNG image, not a text file"),
)


class BadFile(SortitionError):
    pass


def refuse_binary(head: bytes, name: str) -> None:
    """Refuse a file whose first bytes are those of a format that is not text."""
    for _, pattern, words in _NOT_READ:
        if re.match(pattern, head, re.DOTALL):
            is_workbook = words == _ZIP and name.lower().endswith(".xlsx")
            raise BadFile(f"{name} is {_WORKBOOK if is_workbook else words}")


def refuse_by_suffix(name: str) -> None:
    """Explain by its suffix why a file could not be read. Some tools call a TSV file `.xls`."""
    for suffix, _, words in _NOT_READ:
        if PurePath(name).suffix.lower() == suffix and suffix not in (".gz", ".xls"):
            raise BadFile(f"{name} is {words}")


def refuse_other_text(head: str, name: str) -> None:
    if re.match(r'\s*\[\s*[]["{]', head):
        raise BadFile(
            f"{name} is a JSON array; save it as JSON Lines, which has one object on each line, "
            "as `jq -c '.[]'` does"
        )
    if re.match(r'\s*\{[ \t]*[\r\n]\s*"', head):
        raise BadFile(
            f"{name} is JSON whose objects take several lines; save it as JSON Lines, which has "
            "one object on each line, as `jq -c` does"
        )
    if re.match(r"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise BadFile(f"{name} is XML or HTML; {_EXPORT}")


def is_json_lines(head: str, name: str) -> bool:
    has_suffix = name.lower().removesuffix(".gz").endswith((".jsonl", ".ndjson"))
    return bool(re.match(r'\s*\{\s*["}]', head)) or (has_suffix and "{" in head)


@contextmanager
def unpacked(file: BinaryIO, name: str) -> Iterator[BinaryIO]:
    """Give the file itself, or a temporary file with all that it holds if it is gzip."""
    is_gzip = file.read(2) == _GZIP
    file.seek(0)
    if not is_gzip:
        yield file
        return
    with TemporaryFile() as copy:
        try:
            copy.writelines(_chunks_of_gzip(file, name))
            copy.seek(0)
        except EOFError:
            raise BadFile(
                f"{name} is a gzip file that is truncated; download or compress it again"
            ) from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise BadFile(
                f"{name} is a gzip file that is corrupt ({error}); download or compress it again"
            ) from None
        except OSError as error:
            raise BadFile(
                f"{name} cannot be unpacked ({error.strerror}); set TMPDIR to a folder with room"
            ) from None
        yield copy


def _chunks_of_gzip(file: BinaryIO, name: str) -> Iterator[bytes]:
    size = line_start = 0
    line = 1
    with gzip.GzipFile(fileobj=file, mode="rb") as contents:
        for chunk in iter(partial(contents.read, 2**16), b""):
            last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
            if last_break >= 0:
                line_start = size + last_break + 1
                line += chunk.count(b"\n") or chunk.count(b"\r")
            size += len(chunk)
            if size - line_start > MAX_LINE_BYTES:
                raise BadFile(
                    f"{name}:{line}: the line expands to more than the limit of "
                    f"{MAX_LINE_BYTES // 2**20} MiB"
                )
            if size > max(MAX_LINE_BYTES, MAX_EXPANSION * file.tell()):
                raise BadFile(
                    f"{name} expands to more than {MAX_EXPANSION} times its size, which is the "
                    "limit for a gzip file; if you trust it, unpack it first"
                )
            yield chunk

"""A backup file is an archive in pg_dump's custom format, followed by a line with its SHA-256.

The format has checksums for the rows but not for the schema, so pg_restore alone would accept a
damaged view, default or function. It ignores the last line, and so can still read the file.

Other programs share these files' positions, so the files must be opened without a buffer.
"""

import os
import re
from hashlib import sha256
from typing import IO

from adapters.postgres.tools import run_tool
from domain.errors import BadData

_ARCHIVE_START = b"PGDMP"
_CHECKSUM_START = b"\nsortition backup sha256 "
_CHECKSUM_SIZE = len(_CHECKSUM_START) + 64 + 1
_CHUNK_SIZE = 1 << 20


def append_checksum(file: IO[bytes]) -> None:
    """Mark the archive in the file as complete."""
    line = _checksum_line(file, file.seek(0, os.SEEK_END))
    while line:  # A write may be partial when the disk is nearly full.
        line = line[file.write(line) :]


def verify(file: IO[bytes]) -> None:
    """Raise `BadData` unless every byte is as the backup wrote it."""
    size = file.seek(0, os.SEEK_END)
    if size == 0:
        raise BadData("the file is empty")
    file.seek(0)
    if not _ARCHIVE_START.startswith(file.read(len(_ARCHIVE_START))):
        raise BadData("the file is not a backup that `sortition backup` wrote")
    archive_size = file.seek(max(size - _CHECKSUM_SIZE, 0))
    last_line = file.read(_CHECKSUM_SIZE)
    if not last_line.startswith(_CHECKSUM_START):
        raise BadData(
            "the file does not end with its checksum, so it is truncated, or `sortition backup` "
            "did not write it"
        )
    if last_line != _checksum_line(file, archive_size):
        raise BadData("the file does not match its checksum, so it is damaged")


def schema_version(file: IO[bytes]) -> int:
    """Return the number of the last migration that the archive's database has had."""
    file.seek(0)
    options = ["--data-only", "--schema=exp", "--table=migrations", "--file=-"]
    versions = re.findall(rb"^(\d+)\t", run_tool("pg_restore", *options, stdin=file), re.MULTILINE)
    if not versions:
        raise BadData("the database has none of Sortition's tables")
    return max(map(int, versions))


def _checksum_line(file: IO[bytes], archive_size: int) -> bytes:
    digest = sha256()
    file.seek(0)
    while chunk := file.read(min(_CHUNK_SIZE, archive_size - file.tell())):
        digest.update(chunk)
    return _CHECKSUM_START + digest.hexdigest().encode() + b"\n"

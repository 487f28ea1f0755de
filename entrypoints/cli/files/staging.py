"""The checked rows of a file, kept on disk until they are sent, so that memory does not grow."""

import sqlite3
import time
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from typing import Any

from entrypoints.cli.files.formats import BadFile


class Staging:
    """A temporary SQLite database. Its table `rows` has `line`, and then the given columns."""

    def __init__(self, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        # With an empty name, SQLite makes a private file that goes away with the process.
        self._database = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._database.close)
        self.run("PRAGMA temp_store = FILE")
        self.run("PRAGMA journal_mode = OFF")
        self.run("PRAGMA cache_size = -32000")
        self.run(f"CREATE TABLE rows (line INTEGER PRIMARY KEY, {', '.join(columns)})")
        with _explaining_errors():
            self._database.executemany(f"INSERT INTO rows VALUES (?{', ?' * len(columns)})", rows)

    def run(self, sql: str) -> None:
        with _explaining_errors():
            self._database.execute(sql)

    def select(self, sql: str) -> Iterator[Any]:
        with _explaining_errors():
            cursor = self._database.execute(sql)
            while page := cursor.fetchmany(1000):
                yield from page

    def count(self, condition: str = "true") -> int:
        [(count,)] = self.select(f"SELECT count(*) FROM rows WHERE {condition}")
        return int(count)

    def count_in_the_future(self) -> int:
        """Count the rows whose `time`, in microseconds since 1970, is over a minute from now."""
        return self.count(f"time > {(time.time() + 60) * 1e6}")


class DerivedKeys:
    """This makes a key from what a row means, and numbers equal rows, which must come together.

    Changing how keys are made would count every file again that is loaded again.
    """

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._latest: object = None
        self._seen: Counter[str] = Counter()

    def next(self, unit: str, name: str, value: float, time: int | None) -> str:
        if (unit, name, value, time) != self._latest:
            self._latest = unit, name, value, time
            self._seen.clear()
        # 0.0 and -0.0 are sorted as equals, but have two digests.
        meaning = f"{unit}\n{name}\n{value!r}\n{'' if time is None else time}"
        digest = sha256(meaning.encode()).hexdigest()[:32]
        self._seen[digest] = number = self._seen.get(digest, 0) + 1
        return f"{self._prefix}-{digest}-{number}"


@contextmanager
def _explaining_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise BadFile(
            f"the rows cannot be kept in a temporary file ({error}); set TMPDIR to a folder with "
            "room"
        ) from None

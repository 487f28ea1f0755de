"""Transactions with retries and a time limit, and driver errors turned into the domain's."""

import asyncio
import random
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

from neo4j import AsyncDriver, AsyncGraphDatabase, AsyncTransaction
from neo4j import exceptions as bolt

from adapters.support.settings import Neo4jSettings
from domain.ports import BadData, Misconfigured, Unavailable, Unusable

T = TypeVar("T")
Work = Callable[[AsyncTransaction], Awaitable[T]]

WHERE = "Neo4j (SORTITION_NEO4J_URL)"
# A lost race is not lost again over the same node. A constraint that keeps refusing means it.
_REFUSALS_THAT_ARE_NO_RACE = 8
# By the last part of an error's code. A Neo.DatabaseError is never the data's fault.
_DATA_TO_BLAME = {
    "TypeError",
    "ArgumentError",
    "ArithmeticError",
    "SemanticError",
    "ConstraintValidationFailed",
    "ConstraintViolation",
}
_TAKES_NO_WRITES = {"ForbiddenOnReadOnlyDatabase", "WriteOnReadOnlyAccessDatabase", "NotALeader"}
_NO_WRITES = f"{WHERE} takes no writes; it must not be read-only, and a cluster needs neo4j://"
_FOR_AN_OPERATOR_TO_FIX = {
    "DatabaseNotFound",
    "IndexAlreadyExists",
    "IndexWithNameAlreadyExists",
    "ConstraintWithNameAlreadyExists",
    "SyntaxError",
}


class Neo4j:
    """Reads go to the leader too. Bookmarks would show them only this process's own writes."""

    def __init__(self, driver: AsyncDriver, settings: Neo4jSettings) -> None:
        self._driver = driver
        self._database = settings.neo4j_database
        self.seconds = settings.neo4j_timeout_seconds
        # So that a new leader, too, answers only once it has all that we wrote.
        self._bookmarks = AsyncGraphDatabase.bookmark_manager()

    async def transaction(self, work: Work[T], *, unlimited: bool = False) -> T:
        """Tried again after a lost race. The driver's own retries would outlast a message's
        visibility, and do not cover a racing MERGE that breaks a constraint."""
        deadline = monotonic() + self.seconds
        refusals: Counter[str] = Counter()
        wait = 0.01
        with self._translated():
            while True:
                try:
                    left = None if unlimited else max(deadline - monotonic(), 0.001)
                    return await self._attempt(work, left)
                except (bolt.TransientError, bolt.ConstraintError) as error:
                    refusals[error.message] += isinstance(error, bolt.ConstraintError)
                    wait = min(2 * wait, 0.5)
                    if (
                        refusals[error.message] == _REFUSALS_THAT_ARE_NO_RACE
                        or _title(error) in _TAKES_NO_WRITES
                    ):
                        raise
                    if monotonic() + wait > deadline:
                        raise Unavailable(f"{WHERE} is not available: {error.message}") from error
                    await asyncio.sleep(random.uniform(0, wait))

    async def _attempt(self, work: Work[T], seconds: float | None) -> T:
        """The server is told the limit too, in case it never hears that we gave up."""
        async with (
            asyncio.timeout(seconds),
            self._driver.session(database=self._database, bookmark_manager=self._bookmarks) as each,
            await each.begin_transaction(timeout=seconds or 0) as transaction,
        ):
            return await work(transaction)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except bolt.AuthError as error:
            raise Misconfigured(f"{WHERE} refused SORTITION_NEO4J_USER and _PASSWORD") from error
        except bolt.Neo4jError as error:
            where, title = f"{WHERE}, database {self._database}", _title(error)
            if isinstance(error, bolt.ClientError) and title in _DATA_TO_BLAME:
                raise BadData(f"{WHERE} refused a purchase: {error.message[:300]}") from error
            if title in _TAKES_NO_WRITES:
                raise Unusable(_NO_WRITES) from error
            if title == "ConstraintCreationFailed":
                # The lines after the first quote the id, which /ready must not show.
                constraint = error.message.partition("\n")[0].rstrip(":")
                raise Misconfigured(
                    f"{where}, must not have two nodes with the same id. {constraint}"
                ) from error
            if isinstance(error, bolt.Forbidden):
                raise Unusable(f"{where}, must grant more rights: {error.message}") from error
            kind = Misconfigured if title in _FOR_AN_OPERATOR_TO_FIX else Unavailable
            raise kind(f"{where}: {error.message}") from error
        except bolt.WriteServiceUnavailable as error:
            raise Unusable(_NO_WRITES) from error
        except (bolt.DriverError, OSError, ValueError) as error:
            cause = str(error).partition("\n")[0] or "no answer in time"
            raise Unavailable(f"{WHERE} is not available: {cause}") from error


def _title(error: bolt.Neo4jError) -> str:
    return error.code.rpartition(".")[2]

"""Connections, time-outs and retries, and driver errors turned into the domain's."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import AbstractAsyncContextManager, ExitStack, nullcontext, suppress
from functools import partial
from math import ceil
from typing import Any, Literal, TypeAlias, TypeVar

import asyncpg
from asyncpg import exceptions as pg

from adapters.postgres import disk, indexes, pooler
from adapters.postgres.connecting import connect, session_options
from adapters.postgres.migrate import migrate
from adapters.postgres.pooler import Session
from adapters.support.settings import PostgresSettings
from domain.errors import Misconfigured, Unavailable, Unusable

log = logging.getLogger(__name__)

T = TypeVar("T")
Connection: TypeAlias = "asyncpg.pool.PoolConnectionProxy[asyncpg.Record]"
Work = Callable[[Connection], Awaitable[T]]
# All but the first get only some of the pool, so that when one of them is held up, as by a lock on
# its table, assignment still finds a connection. "report" is for analyses, on which guardrails
# depend. "bulk" is for every other long read, such as a chart or a download.
Lane = Literal["quick", "enrollment", "batch", "report", "bulk", "erasure"]

WAITS = (0.1, 0.2)
_TRANSIENT = (
    OSError,
    pg.InterfaceError,
    pg.InternalClientError,
    pg.PostgresConnectionError,
    pg.OperatorInterventionError,
    pg.InsufficientResourcesError,
    pg.TransactionRollbackError,
    pg.InvalidTransactionStateError,
    pg.LockNotAvailableError,
    pg.PostgresSystemError,
)
_MISCONFIGURATIONS = (
    pg.InvalidAuthorizationSpecificationError,
    pg.InvalidCatalogNameError,
    pg.InsufficientPrivilegeError,
    pg.UndefinedTableError,
)
_CHECK = """
    SELECT current_setting('transaction_read_only')::boolean, array(
        SELECT privilege || ' on ' || name
        FROM unnest($1::text[], $2::text[]) AS needed (name, privileges),
             unnest(string_to_array(privileges, ' ')) AS privilege
        WHERE NOT has_table_privilege(name, privilege)
    )
"""


class _OutcomeUnknown(Exception):
    """This says that the connection was lost during a commit, which may have succeeded."""


class Database:
    """This runs work on a pool of connections, and connects and migrates on first use.

    `where` is how errors name the server.

    Work that we give up on is cancelled, and keeps its connection until the server has
    ended it. If the cancellation cannot get through, the server's own time-out ends it.
    """

    def __init__(self, settings: PostgresSettings, where: str, **address: Any) -> None:
        size = settings.database_pool_size
        self._where = where
        self._address: dict[str, Any] = {"timeout": settings.database_timeout_seconds} | address
        self._timeout = settings.database_timeout_seconds
        long_timeout = settings.database_report_timeout_seconds
        self._lanes: dict[Lane, tuple[AbstractAsyncContextManager[None], float]] = {
            "quick": (nullcontext(), self._timeout),
            "enrollment": (asyncio.Semaphore(size // 2), self._timeout),
            "batch": (asyncio.Semaphore(size * 2 // 5), 3 * self._timeout),
            "report": (asyncio.Semaphore(size // 4), long_timeout),
            "bulk": (asyncio.Semaphore(max(size // 5, 1)), long_timeout),
            "erasure": (asyncio.Semaphore(max(size // 10, 1)), long_timeout),
        }
        self._all_but_one = asyncio.Semaphore(size - 1)
        self._pool = asyncpg.create_pool(
            min_size=0, max_size=size, connect=self._connect_for_pool, reset=_keep_as_is
        )
        self._options: list[str] = []
        self._is_pooled = False
        self._disk_was_full = False
        self._prepared = False
        self._preparing = asyncio.Lock()
        self._indexing: asyncio.Task[None] | None = None
        self._winding_up: set[asyncio.Task[None]] = set()

    async def run(self, work: Work[T], lane: Lane = "quick") -> T:
        """Statements that may safely be repeated. They may commit one by one, or together."""

        async def within_limits(connection: Connection) -> T:
            if self._is_pooled or self._lanes[lane][1] != self._timeout:
                return await self._in_transaction(work, lane, "BEGIN", True, connection)
            return await work(connection)

        return await self._retrying(partial(self._attempt, within_limits, lane))

    async def transaction(
        self, work: Work[T], lane: Lane = "quick", *, begin: str = "BEGIN", repeatable: bool = False
    ) -> T:
        """All or nothing. Unless `repeatable`, it is not tried again once COMMIT has been sent."""
        whole = partial(self._in_transaction, work, lane, begin, repeatable)
        return await self._retrying(partial(self._attempt, whole, lane))

    async def snapshot(self, work: Work[T], lane: Lane = "quick") -> T:
        """Reads that all see the same moment."""
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        return await self.transaction(work, lane, begin=begin, repeatable=True)

    async def fetch(
        self, sql: str, *arguments: object, lane: Lane = "quick"
    ) -> list[asyncpg.Record]:
        return await self.run(lambda connection: connection.fetch(sql, *arguments), lane)

    async def migrate(self) -> None:
        await self._retrying(self._prepare)
        await self._retrying(self._build_indexes)

    async def check(self, rights: Mapping[str, str]) -> None:
        """`rights` has the privileges needed on each table, separated by spaces.

        Once a write has found the disk full, each check tries one of its own until there is room.
        """
        try:
            [(read_only, missing)] = await self.fetch(_CHECK, [*rights], [*rights.values()])
            if self._disk_was_full and not read_only:
                await self.transaction(lambda c: c.execute(disk.TRIAL_WRITE), repeatable=True)
                self._disk_was_full = False
        except Unavailable as error:
            if isinstance(error.__cause__, pg.DiskFullError):
                raise Unusable(f"{self._where} {disk.ADVICE}") from error
            raise
        if read_only:
            # After a failover, a new connection may lead to the new primary.
            await self._pool.expire_connections()
            raise Unusable(f"{self._where} is read-only; it must be a primary that takes writes")
        if missing:
            raise Unusable(f"{self._where} must grant Sortition's role {', '.join(missing)}")

    async def aclose(self) -> None:
        if self._indexing:
            self._indexing.cancel()
        if self._prepared:
            try:
                await asyncio.wait_for(self._pool.close(), 2)
            except TimeoutError:
                self._pool.terminate()

    async def _retrying(self, attempt: Callable[[], Awaitable[T]]) -> T:
        waits = iter(WAITS)
        while True:
            try:
                return await attempt()
            except (TimeoutError, pg.QueryCanceledError):
                raise Unavailable(f"{self._where} did not answer in time") from None
            except _OutcomeUnknown as error:
                raise Unavailable(
                    f"the connection to {self._where} was lost during a commit"
                ) from error
            except pooler.MIXED_UP_STATEMENTS as error:
                raise Misconfigured(f"{self._where} {pooler.ADVICE}") from error
            except _MISCONFIGURATIONS as error:
                raise Misconfigured(f"{self._where} cannot be used: {error}") from error
            except _TRANSIENT as error:
                if isinstance(error, ValueError):  # A bad argument is no outage.
                    raise
                self._disk_was_full |= isinstance(error, pg.DiskFullError)
                if (wait := next(waits, None)) is None:
                    cause = str(error).partition("\n")[0] or type(error).__name__
                    raise Unavailable(f"{self._where} is not available: {cause}") from error
                await asyncio.sleep(wait)

    async def _attempt(self, work: Work[T], lane: Lane) -> T:
        if not self._prepared:
            await self._prepare()
        lane_limit, seconds = self._lanes[lane]
        shared = nullcontext() if lane == "quick" else self._all_but_one
        async with asyncio.timeout(seconds), lane_limit, shared:
            connection = await self._pool.acquire()
            try:
                result = await work(connection)
            except (_OutcomeUnknown, *_TRANSIENT):
                _abandon(connection)
                raise
            except BaseException:
                task = asyncio.create_task(self._wind_up(connection))
                self._winding_up.add(task)
                task.add_done_callback(self._winding_up.discard)
                raise
            await self._pool.release(connection)
            return result

    async def _in_transaction(
        self, work: Work[T], lane: Lane, begin: str, repeatable: bool, connection: Connection
    ) -> T:
        await connection.execute(f"{begin}; {self._limits('LOCAL', self._lanes[lane][1])}")
        result = await work(connection)
        try:
            await connection.execute("COMMIT")
        except _TRANSIENT as error:
            if repeatable:
                raise
            raise _OutcomeUnknown from error
        return result

    async def _wind_up(self, connection: Connection) -> None:
        """Apart from the caller, who must not wait for a server that may be frozen."""
        try:
            async with asyncio.timeout(self._timeout):
                # The driver sends this only once the server has ended what was cancelled.
                with suppress(pg.InFailedSQLTransactionError):
                    await connection.execute("SELECT")
                if connection.is_in_transaction():
                    await connection.execute("ROLLBACK")
                await self._pool.release(connection)
        except (pg.PostgresError, *_TRANSIENT):
            _abandon(connection)

    def _limits(self, scope: Literal["SESSION", "LOCAL"], seconds: float) -> str:
        """With these the server ends our work and frees our locks by itself."""
        limits = [
            f"statement_timeout = {ceil(seconds * 1000)}",
            f"idle_in_transaction_session_timeout = {ceil(self._timeout * 1000)}",
        ]
        return "".join(f"SET {scope} {option};" for option in limits + self._options)

    async def _connect(self) -> Session:
        return await connect(self._address, self._where)

    async def _connect_for_pool(self, *_arguments: Any, **_options: Any) -> Session:
        session = await self._connect()
        try:
            # Behind a pooler they would pass to other clients, so there each transaction sets them.
            if not self._is_pooled:
                await session.execute(self._limits("SESSION", self._timeout))
        except BaseException:
            session.terminate()
            raise
        return session

    async def _prepare(self) -> None:
        async with self._preparing:
            if self._prepared:
                return
            with ExitStack() as stack:
                stack.callback((session := await self._connect()).terminate)
                async with asyncio.timeout(self._timeout):
                    self._is_pooled = await pooler.is_pooled(session)
                    if self._is_pooled:
                        stack.callback((second := await self._connect()).terminate)
                        await pooler.try_prepared_statements(session, second)
                    self._options = await session_options(session)
                await migrate(session, self._where, self._limits("LOCAL", 0))
                if await indexes.missing(session):
                    self._indexing = asyncio.create_task(self._build_indexes_meanwhile())
            await self._pool
            self._prepared = True

    async def _build_indexes(self) -> None:
        with ExitStack() as stack:
            stack.callback((session := await self._connect()).terminate)
            await indexes.build(session, is_pooled=self._is_pooled)

    async def _build_indexes_meanwhile(self) -> None:
        with suppress(Unavailable):
            if not self._is_pooled:
                return await self._retrying(self._build_indexes)
        log.warning("erasure is slow until `sortition migrate` has built its indexes")
        return None


async def _keep_as_is(_connection: object) -> None:
    """Work leaves no session state behind, so the pool's reset would be a wasted round trip."""


def _abandon(connection: Connection) -> None:
    """Closing it lets the pool open another."""
    with suppress(pg.InterfaceError):  # The pool saw it close, and has taken it back.
        connection.terminate()

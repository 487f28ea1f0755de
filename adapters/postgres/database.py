"""Connections, time-outs and retries, and driver errors turned into the domain's."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any, Literal, TypeAlias, TypeVar

import asyncpg
from asyncpg import exceptions as pg

from adapters.postgres.migrate import migrate
from adapters.settings import PostgresSettings
from domain.errors import Misconfigured, Unavailable

T = TypeVar("T")
Connection: TypeAlias = "asyncpg.pool.PoolConnectionProxy[asyncpg.Record]"
Work = Callable[[Connection], Awaitable[T]]
# Batches and reports each get only some of the pool, so that assignment always finds a connection.
Lane = Literal["quick", "batch", "report"]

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
_OPERATORS_TO_MEND = (
    pg.InvalidAuthorizationSpecificationError,
    pg.InvalidCatalogNameError,
    pg.InsufficientPrivilegeError,
    pg.ClientConfigurationError,
)


class _OutcomeUnknown(Exception):
    pass


class Database:
    """Connects and migrates on first use. `where` is how errors name the server."""

    def __init__(self, settings: PostgresSettings, where: str, **address: Any) -> None:
        size = settings.database_pool_size
        self._where = where
        self._address = address
        self._timeout = settings.database_timeout_seconds
        self._lanes: dict[Lane, tuple[AbstractAsyncContextManager[None], float]] = {
            "quick": (nullcontext(), self._timeout),
            "batch": (asyncio.Semaphore(size * 2 // 5), 3 * self._timeout),
            "report": (asyncio.Semaphore(size // 4), settings.database_report_timeout_seconds),
        }
        self._pool = asyncpg.create_pool(
            min_size=0,
            max_size=size,
            init=_plan_anew,
            reset=_keep_as_is,
            timeout=self._timeout,
            **address,
        )
        self._prepared = False
        self._preparing = asyncio.Lock()

    async def run(self, work: Work[T], lane: Lane = "quick") -> T:
        """Statements that commit one by one, and that may safely be repeated."""
        waits = iter(WAITS)
        while True:
            try:
                return await self._attempt(work, lane)
            except TimeoutError:
                raise Unavailable(f"{self._where} did not answer in time") from None
            except _OutcomeUnknown as error:
                raise Unavailable(f"{self._where} was lost during a commit") from error
            except _OPERATORS_TO_MEND as error:
                raise Misconfigured(f"{self._where} cannot be used: {error}") from error
            except _TRANSIENT as error:
                if isinstance(error, ValueError):  # A bad argument is no outage.
                    raise
                if (wait := next(waits, None)) is None:
                    cause = str(error).partition("\n")[0] or type(error).__name__
                    raise Unavailable(f"{self._where} is not available: {cause}") from error
                await asyncio.sleep(wait)

    async def transaction(
        self, work: Work[T], lane: Lane = "quick", *, begin: str = "BEGIN", repeatable: bool = False
    ) -> T:
        """All or nothing. Unless `repeatable`, it is not tried again once COMMIT has been sent."""

        async def in_transaction(connection: Connection) -> T:
            # The server frees our locks by itself if this connection stalls.
            idle = int(self._timeout * 1000)
            await connection.execute(
                f"{begin}; SET LOCAL idle_in_transaction_session_timeout = {idle}"
            )
            result = await work(connection)
            try:
                await connection.execute("COMMIT")
            except _TRANSIENT as error:
                if repeatable:
                    raise
                raise _OutcomeUnknown from error
            return result

        return await self.run(in_transaction, lane)

    async def snapshot(self, work: Work[T], lane: Lane = "quick") -> T:
        """Reads that all see the same moment."""
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        return await self.transaction(work, lane, begin=begin, repeatable=True)

    async def fetch(
        self, sql: str, *arguments: object, lane: Lane = "quick"
    ) -> list[asyncpg.Record]:
        return await self.run(lambda connection: connection.fetch(sql, *arguments), lane)

    async def aclose(self) -> None:
        if self._prepared:
            try:
                await asyncio.wait_for(self._pool.close(), 2)
            except TimeoutError:
                self._pool.terminate()

    async def _attempt(self, work: Work[T], lane: Lane) -> T:
        if not self._prepared:
            await self._prepare()
        turn, seconds = self._lanes[lane]
        async with (
            asyncio.timeout(seconds),
            turn,
            self._pool.acquire() as connection,
        ):
            try:
                return await work(connection)
            except (asyncio.CancelledError, _OutcomeUnknown, *_TRANSIENT):
                _abandon(connection)
                raise
            except Exception:
                if connection.is_in_transaction():
                    await connection.execute("ROLLBACK")
                raise

    async def _prepare(self) -> None:
        async with self._preparing:
            if self._prepared:
                return
            try:
                connection = await asyncpg.connect(timeout=self._timeout, **self._address)
            except ValueError as error:
                raise Misconfigured(f"{self._where} has an address that cannot be read") from error
            try:
                await migrate(connection)
            except (pg.DuplicateTableError, pg.DuplicateObjectError) as error:
                raise Misconfigured(f"{self._where} has tables from elsewhere: {error}") from error
            finally:
                connection.terminate()
            await self._pool
            self._prepared = True


async def _plan_anew(connection: "asyncpg.Connection[asyncpg.Record]") -> None:
    """A plan that was cached while a table was small would scan it whole once it is large."""
    await connection.execute("SET plan_cache_mode = force_custom_plan")


async def _keep_as_is(_connection: object) -> None:
    """Work leaves no session state behind, so the pool's reset would be a wasted round trip."""


def _abandon(connection: Connection) -> None:
    """Releasing it would wait for a server that may be frozen."""
    try:
        connection.terminate()
    except pg.InterfaceError:
        return  # The pool saw it close, and has taken it back.

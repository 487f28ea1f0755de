"""One Valkey, standalone or a cluster, behind a breaker."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, TypeVar

import hiredis
from redis import exceptions
from redis.asyncio import Redis, RedisCluster
from redis.asyncio.cluster import ClusterNode
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, RedisClusterException, RedisError, ResponseError

from adapters.support.settings import ValkeySettings
from domain.errors import Misconfigured, Unavailable, Unusable

log = logging.getLogger(__name__)

T = TypeVar("T")
Client = Redis | RedisCluster

_WHERE = "Valkey (SORTITION_VALKEY_URL)"
_FAULTS = (RedisError, RedisClusterException, OSError)
_REFUSALS = (ResponseError, exceptions.NoPermissionError)
_PROBE_SECONDS = 0.25
_CONNECT_SECONDS = 2
# The limit on requests in flight is the real bound. The driver's 100 would fail a burst.
_MAX_CONNECTIONS = 10_000
# After a failover the old primary still answers reads, with keys that we can no longer delete. So
# each read goes with a delete that changes nothing.
_NO_KEY = "rate:never-set"
_TRY_DELETING = ("UNLINK", _NO_KEY)


class Valkey:
    """After a failure every call fails at once, until a probe in the background gets an answer.

    A call that fails is not retried, since the store can answer instead.
    """

    def __init__(self, settings: ValkeySettings) -> None:
        if not settings.valkey_url:
            raise Misconfigured("the valkey cache adapter needs SORTITION_VALKEY_URL")
        scheme, _, rest = settings.valkey_url.partition(":")
        self._url = f"{scheme.replace('valkey', 'redis')}:{rest}"
        self._timeout = settings.valkey_timeout_seconds
        self._client: Client | None = None
        self._fault: Unavailable | None = None
        self._idle: list[Any] = []
        self._nodes: list[tuple[str, int]] = []
        self._first_try = asyncio.Event()
        self._connecting = asyncio.create_task(self._connect(None))

    async def call(self, command: Callable[[Client], Awaitable[T]]) -> T:
        if self._client is None:
            await self._first_try.wait()
        client = self._client
        if client is None:
            fault = self._fault or Unavailable(f"{_WHERE} is not connected")
            raise type(fault)(str(fault))
        try:
            async with asyncio.timeout(self._timeout):
                return await command(client)
        except _FAULTS as error:
            fault = _unavailable(error)
            # A refused command, such as a write to a full server, says nothing of the others.
            is_refusal = type(error) in _REFUSALS or "maxmemory" in str(error)
            if client is self._client and not is_refusal:
                log.error(
                    "the cache failed, and is bypassed until it is reachable again",
                    extra={"cause": str(fault)},
                )
                self._client, self._fault = None, fault
                self._connecting = asyncio.create_task(self._connect(client))
            raise fault from error

    async def get(self, keys: Sequence[str]) -> list[bytes | None]:
        async def command(client: Client) -> Any:
            if isinstance(client, Redis):
                return await self._direct(client, _TRY_DELETING, ("MGET", *keys))
            return await _pipelined(client, [("GET", key) for key in keys])

        values: list[bytes | None] = await self.call(command) if keys else []
        return values

    async def unlink(self, keys: Sequence[str]) -> int:
        async def command(client: Client) -> int:
            if isinstance(client, Redis):
                return int(await client.unlink(*keys))
            return sum(await _pipelined(client, [("UNLINK", key) for key in keys]))

        return await self.call(command) if keys else 0

    async def each(self, script: str, keys: Sequence[str], *columns: Sequence[Any]) -> list[Any]:
        """Run a script that takes columns of arguments, one for each key, and returns a list.

        In a cluster a script may touch only one slot, so there it runs once for each key.
        """

        async def command(client: Client) -> Any:
            if isinstance(client, Redis):
                call = ("EVAL", script, len(keys), *chain(keys, *columns))
                return await self._direct(client, call)
            calls = [("EVAL", script, 1, *row) for row in zip(keys, *columns, strict=True)]
            return [result for [result] in await _pipelined(client, calls)]

        results: list[Any] = await self.call(command)
        return results

    async def aclose(self) -> None:
        self._connecting.cancel()
        await _close(self._client)

    async def _direct(self, client: Redis, *commands: tuple[Any, ...]) -> Any:
        """The last one's answer. Packed by hiredis, on a connection that we keep: going through the
        client and its pool costs more for each argument and each call than Valkey's own work."""
        pool: Any = client.connection_pool
        idle = self._idle
        reused = bool(idle)
        connection = idle.pop() if reused else await pool.get_connection()
        packed = b"".join(map(hiredis.pack_command, commands))
        try:
            while True:
                try:
                    await connection.send_packed_command(packed)
                    return [await connection.read_response() for _ in commands][-1]
                except exceptions.ConnectionError:
                    # Servers close connections that are idle. It opens anew for the next send.
                    if not reused:
                        raise
                    reused = False
                except ResponseError:
                    await connection.disconnect(nowait=True)  # An answer may be left unread.
                    raise
        finally:
            idle.append(connection)

    async def _connect(self, broken: Client | None) -> None:
        self._idle = []
        if isinstance(broken, RedisCluster):
            # The node in the URL may be the one that died.
            self._nodes = [
                (node.host, int(node.port)) for node in broken.get_nodes()
            ] or self._nodes
        await _close(broken)
        while self._client is None:
            try:
                async with asyncio.timeout(_CONNECT_SECONDS):
                    self._client = await self._open()
            except (ValueError, TypeError):
                self._fault = Misconfigured(
                    "SORTITION_VALKEY_URL cannot be read; check its port and options"
                )
            except _FAULTS as error:
                self._fault = _unavailable(error)
            self._first_try.set()
            if self._client is None:
                await asyncio.sleep(_PROBE_SECONDS)
        if self._fault:
            log.info("the cache is reachable again")

    async def _open(self) -> Client:
        # Our own time-out covers a whole call, where the driver's would cost a timer for each read.
        options: dict[str, Any] = {
            "retry": Retry(NoBackoff(), 0),
            "socket_timeout": None,
            "protocol": 2,
            "socket_connect_timeout": self._timeout,
            "max_connections": _MAX_CONNECTIONS,
        }
        client: Client = Redis.from_url(self._url, **options)
        try:
            if self._nodes or await _is_cluster(client):
                await client.aclose()
                nodes = [ClusterNode(*address) for address in self._nodes]
                client = RedisCluster.from_url(self._url, startup_nodes=nodes, **options)
                await client.initialize()
            await client.unlink(_NO_KEY)
        except BaseException:
            await _close(client)
            raise
        return client


async def _is_cluster(client: Client) -> bool:
    """Not by INFO, which a user without @dangerous may not call."""
    try:
        await client.execute_command("CLUSTER", "SLOTS")
    except ResponseError:
        return False
    return True


async def _pipelined(client: RedisCluster, commands: Sequence[tuple[Any, ...]]) -> list[Any]:
    pipeline = client.pipeline()
    for command in commands:
        pipeline.execute_command(*command)
    return await pipeline.execute()


async def _close(client: Client | None) -> None:
    if client is not None:
        with suppress(*_FAULTS):
            await asyncio.wait_for(client.aclose(), 1)


def _unavailable(error: Exception) -> Unavailable:
    if isinstance(error, AuthenticationError):
        return Misconfigured(f"{_WHERE} refused the user or password")
    if isinstance(error, exceptions.ReadOnlyError):
        return Unusable(f"{_WHERE} points to a replica; it must point to the primary")
    if isinstance(error, exceptions.MovedError):
        return Unusable(f"{_WHERE} is a cluster, and must grant CLUSTER SLOTS")
    if isinstance(error, ResponseError):
        return Unusable(f"{_WHERE} refused a command: {str(error)[:200]}")
    cause = "no answer in time" if isinstance(error, TimeoutError) else str(error)[:200]
    return Unavailable(f"{_WHERE} is not available: {cause}")

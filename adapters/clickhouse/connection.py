"""Connections and time-outs, and driver errors turned into the domain's.

The driver blocks, and so runs in threads. A call that we give up on ends by the server's own limit.
Each request may reach another replica, so none leaves anything on the server for the next.
"""

import asyncio
import re
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractAsyncContextManager, ExitStack, asynccontextmanager, contextmanager
from io import BufferedIOBase
from itertools import islice
from math import ceil
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple, TypeVar, cast
from urllib.parse import unquote, urlsplit

import clickhouse_connect
import msgspec
from clickhouse_connect.driver import Client, exceptions
from clickhouse_connect.driver.external import ExternalData
from urllib3.exceptions import HTTPError

from adapters.support.settings import ClickHouseSettings
from domain.ports import BadData, Misconfigured, Unavailable, Unusable

T = TypeVar("T")

WHERE = "ClickHouse (SORTITION_CLICKHOUSE_URL)"
# The format of rows that we only hold, to send them back. A setting below compresses it.
COMPRESSED = "ArrowStream"

_SETTINGS = {
    # An insert is on disk before it returns, on a cluster too.
    "async_insert": 0,
    "distributed_foreground_insert": 1,
    # Senders choose the times, and so the partitions.
    "max_partitions_per_insert_block": 0,
    "output_format_json_quote_64bit_integers": 0,
    # Copies of an event may lie in different partitions.
    "do_not_merge_across_partitions_select_final": 0,
    # A part of the answer must not pass for all of it, whatever the account's profile says.
    "skip_unavailable_shards": 0,
    "timeout_overflow_mode": "throw",
    # The same text asks about other units when other tables are sent with it.
    "use_query_cache": 0,
    "output_format_arrow_compression_method": "zstd",
    # Many metrics make a long query.
    "max_query_size": 2**24,
    "max_ast_elements": 10**6,
    "max_expanded_ast_elements": 10**7,
}
# An unknown table, database or user, a wrong password, a missing right.
_MISCONFIGURATIONS = {60, 81, 192, 193, 194, 497, 516}
_READ_ONLY = {164, 242}
_NOT_ENOUGH_SPACE = 243
# A row that cannot be parsed, or that breaks a constraint.
_BAD_ROW = {6, 25, 26, 27, 72, 117, 469}
_encode_lines = msgspec.json.Encoder().encode_lines
_decode_lines = msgspec.json.Decoder().decode_lines


class ExternalTable(NamedTuple):
    """This holds rows that are sent with a query, and that only this query can read."""

    name: str
    structure: str
    format: str
    data: bytes


def union(tables: Sequence[ExternalTable]) -> str:
    """A query of the rows of all these tables."""
    return " UNION ALL ".join(f"SELECT * FROM {table.name}" for table in tables)


class Request(NamedTuple):
    """This holds a query with its parameters and external tables."""

    sql: str
    parameters: Mapping[str, object] = {}
    tables: Sequence[ExternalTable] = ()


class Connection:
    """This runs requests on one client, which connects on first use."""

    def __init__(self, connect: Callable[[], Client], seconds: float, threads: int) -> None:
        self._connect = connect
        self._seconds = seconds
        self._threads = ThreadPoolExecutor(threads, "clickhouse")
        self._connecting = Lock()
        self._client: Client | None = None

    async def run(
        self, sql: str, parameters: Mapping[str, object] = {}, **settings: object
    ) -> None:
        all_settings = self._settings() | settings
        await self._call(lambda c: c.command(sql, dict(parameters), settings=all_settings))

    async def fetch(
        self, sql: str, parameters: Mapping[str, object] = {}, tables: Sequence[ExternalTable] = ()
    ) -> list[Any]:
        request = Request(sql, parameters, tables)
        return _decode_lines(await self.fetch_bytes(request, "JSONCompactEachRow"))

    async def fetch_bytes(self, request: Request, fmt: str) -> bytes:
        def ask(client: Client) -> bytes:
            with self._sending(client, request.tables) as data:
                parameters, settings = dict(request.parameters), self._settings()
                return client.raw_query(request.sql, parameters, settings, fmt, external_data=data)

        return await self._call(ask)

    async def stream(
        self, request: Request, fmt: str, page_size: int, write: Callable[[bytes], None]
    ) -> None:
        """Pass a long answer to `write`, in pages of so many lines."""

        def read(answer: BufferedIOBase) -> None:
            lines = iter(answer)
            while page := b"".join(islice(lines, page_size)):
                write(page)

        await self._stream(request, fmt, read)

    async def stream_bytes(
        self, request: Request, fmt: str, block_size: int, write: Callable[[bytes], None]
    ) -> None:
        """Pass a long answer to `write`, in blocks of up to so many bytes."""

        def read(answer: BufferedIOBase) -> None:
            while block := answer.read(block_size):
                write(block)

        await self._stream(request, fmt, read)

    async def _stream(
        self, request: Request, fmt: str, read: Callable[[BufferedIOBase], None]
    ) -> None:
        def ask(client: Client) -> None:
            # The server holds the answer back until it is whole, so that an error has a status.
            parameters, settings = dict(request.parameters), self._settings()
            settings["wait_end_of_query"] = 1
            with (
                self._sending(client, request.tables) as data,
                client.raw_stream(
                    request.sql, parameters, settings, fmt, external_data=data
                ) as answer,
            ):
                read(cast(BufferedIOBase, answer))

        await self._call(ask)

    async def insert(
        self, into: str, rows: list[tuple[object, ...]], columns: str, *, is_buffered: bool
    ) -> None:
        """A buffered insert shares a part with those of other processes. It too is on disk before
        this returns."""
        settings = self._settings() | {"async_insert": int(is_buffered), "wait_for_async_insert": 1}

        def send(client: Client) -> object:
            names, text = columns.split(), _encode_lines(rows)
            return client.raw_insert(into, names, text, settings, "JSONCompactEachRow")

        await self._call(send)

    def close(self) -> None:
        """It waits for nothing."""
        self._threads.submit(lambda: self._client and self._client.close())
        self._threads.shutdown(wait=False)

    @contextmanager
    def _sending(
        self, client: Client, tables: Sequence[ExternalTable]
    ) -> Iterator[ExternalData | None]:
        external = ExternalData()
        for name, structure, fmt, data in tables:
            external.add_file(file_name=name, data=data, fmt=fmt, structure=structure)
        yield external if tables else None

    def _settings(self) -> dict[str, object]:
        return _SETTINGS | {"max_execution_time": ceil(self._seconds)}

    def _connected(self) -> Client:
        with self._connecting:
            self._client = self._client or self._connect()
            return self._client

    async def _call(self, work: Callable[[Client], T]) -> T:
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(self._seconds):
                return await loop.run_in_executor(self._threads, lambda: work(self._connected()))
        except TimeoutError:
            raise Unavailable(f"{WHERE} did not answer in time") from None
        except (exceptions.ClickHouseError, HTTPError) as error:
            code, name = getattr(error, "code", None), re.search(r"\(([A-Z_]{4,})\)", str(error))
            cause = name[1] if name else type(error).__name__
            if code in _MISCONFIGURATIONS:
                raise Misconfigured(f"{WHERE} cannot be used: {cause}") from error
            if code in _BAD_ROW:
                raise BadData(f"{WHERE} refused a row: {cause}") from error
            if code == _NOT_ENOUGH_SPACE:
                raise Unusable(f"{WHERE} has no space left on its disk; free some") from error
            if code in _READ_ONLY:
                raise Unusable(f"{WHERE} is read-only: {cause}") from error
            raise Unavailable(f"{WHERE} is not available: {cause}") from error


class _InProcessConnection(Connection):
    """This runs requests on chDB, which takes no external data.

    It has no replicas either, so temporary tables can serve.
    """

    @contextmanager
    def _sending(self, client: Client, tables: Sequence[ExternalTable]) -> Iterator[None]:
        with ExitStack() as stack:
            for name, structure, fmt, data in tables:
                client.command(f"CREATE TEMPORARY TABLE {name} ({structure}) ENGINE = Memory")
                stack.callback(client.command, f"DROP TEMPORARY TABLE {name}")
                client.raw_insert(name, None, data, self._settings(), fmt)
            yield None


class ClickHouse:
    """This keeps separate connections for each kind of work, so that none holds up another."""

    def __init__(self, settings: ClickHouseSettings) -> None:
        if not settings.clickhouse_url:
            raise Misconfigured("the clickhouse events adapter needs SORTITION_CLICKHOUSE_URL")
        self._address = _address(settings.clickhouse_url, settings.clickhouse_password)
        self._report_seconds = settings.clickhouse_report_timeout_seconds
        self._analyses = asyncio.Semaphore(2)
        self._bulk_reads = asyncio.Semaphore(2)
        self.shared = self._connection(settings.clickhouse_timeout_seconds, threads=4)
        self.slow = self._connection(self._report_seconds, threads=4)
        self.deletions = self._connection(self._report_seconds, threads=4)

    def close(self) -> None:
        self.shared.close()
        self.slow.close()
        self.deletions.close()

    def for_analysis(self) -> AbstractAsyncContextManager[Connection]:
        """Lend a connection to an analysis. Only other analyses can make it wait."""
        return self._lend(self._analyses)

    def for_bulk_read(self) -> AbstractAsyncContextManager[Connection]:
        """Lend a connection to a chart, a download or a plan."""
        return self._lend(self._bulk_reads)

    @asynccontextmanager
    async def _lend(self, limit: asyncio.Semaphore) -> AsyncIterator[Connection]:
        async with limit:
            connection = self._connection(self._report_seconds, threads=1)
            try:
                yield connection
            finally:
                connection.close()

    def _connection(self, seconds: float, threads: int) -> Connection:
        if "path" in self._address:
            folder = self._address["path"]
            return _InProcessConnection(lambda: _in_process(folder), seconds, threads)

        def connect() -> Client:
            return clickhouse_connect.get_client(
                **self._address,
                connect_timeout=min(5, ceil(seconds)),
                send_receive_timeout=ceil(seconds),
                autogenerate_session_id=False,
                # A query and its parameters go in the body, since a URL holds only 1 MiB.
                form_encode_query_params=True,
            )

        return Connection(connect, seconds, threads)


def _address(url: str, password: str | None) -> dict[str, Any]:
    try:
        parts = urlsplit(url)
        if parts.scheme == "chdb":
            return {"path": unquote(parts.path)}
        return {
            "interface": parts.scheme,
            "host": f"[{parts.hostname}]" if ":" in (parts.hostname or "") else parts.hostname,
            "port": parts.port or (8443 if parts.scheme == "https" else 8123),
            "username": unquote(parts.username or "default"),
            "password": password or unquote(parts.password or ""),
            "database": unquote(parts.path.strip("/")) or "default",
        }
    except ValueError:
        raise Misconfigured(f"{WHERE} cannot be read; percent-encode its password") from None


def _in_process(folder: str) -> Client:
    try:
        Path(folder).mkdir(0o700, parents=True, exist_ok=True)
        return clickhouse_connect.get_client(interface="chdb", path=folder)
    except (OSError, ImportError, RuntimeError, exceptions.ClickHouseError) as error:
        raise Misconfigured(
            f"{WHERE} cannot run in this process. It needs the extra chdb, and a folder that it "
            f"may write to and that no other process uses ({type(error).__name__})"
        ) from error

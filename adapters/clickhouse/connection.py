"""Connections and time-outs, and driver errors turned into the domain's.

The driver blocks, and so runs in threads. A call that we give up on ends by the server's own limit.
"""

import asyncio
import re
from collections.abc import AsyncIterator, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from math import ceil
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

import clickhouse_connect
import msgspec
from clickhouse_connect.driver import Client, exceptions

from adapters.support.settings import ClickHouseSettings
from domain.ports import BadData, Misconfigured, Unavailable, Unusable

T = TypeVar("T")

WHERE = "ClickHouse (SORTITION_CLICKHOUSE_URL)"

_SETTINGS = {
    # An insert is on disk before it returns, on a cluster too.
    "async_insert": 0,
    "distributed_foreground_insert": 1,
    # Senders choose the times, and so the partitions.
    "max_partitions_per_insert_block": 0,
    "output_format_json_quote_64bit_integers": 0,
    # Many metrics make a long query.
    "max_query_size": 2**24,
    "max_ast_elements": 10**6,
    "max_expanded_ast_elements": 10**7,
}
# An unknown table, database or user, a wrong password, a missing right.
_OPERATORS_TO_MEND = {60, 81, 192, 193, 194, 497, 516}
_READ_ONLY = {164, 242}
# A row that cannot be parsed, or that breaks a constraint.
_BAD_ROW = {6, 25, 26, 27, 72, 117, 469}
_encode_lines = msgspec.json.Encoder().encode_lines
_decode_lines = msgspec.json.Decoder().decode_lines


class Session:
    """One client, connected on first use. Only a private one can hold temporary tables."""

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

    async def fetch(self, sql: str, parameters: Mapping[str, object] = {}) -> list[Any]:
        def ask(client: Client) -> list[Any]:
            text = client.raw_query(sql, dict(parameters), self._settings(), "JSONCompactEachRow")
            return _decode_lines(text)

        return await self._call(ask)

    async def insert(self, into: str, rows: list[tuple[object, ...]], columns: str) -> None:
        def send(client: Client) -> object:
            names, text = columns.split(), _encode_lines(rows)
            return client.raw_insert(into, names, text, self._settings(), "JSONCompactEachRow")

        await self._call(send)

    async def insert_lines(self, into: str, lines: bytes) -> None:
        await self._call(lambda c: c.raw_insert(into, None, lines, self._settings(), "TSV"))

    def close(self, *last_statements: str) -> None:
        """It waits for nothing."""

        def end() -> None:
            with suppress(exceptions.ClickHouseError):
                for statement in last_statements if self._client else ():
                    self._connected().command(statement)
            if self._client:
                self._client.close()

        self._threads.submit(end)
        self._threads.shutdown(wait=False)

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
        except exceptions.ClickHouseError as error:
            code, name = getattr(error, "code", None), re.search(r"\(([A-Z_]{4,})\)", str(error))
            cause = name[1] if name else type(error).__name__
            if code in _OPERATORS_TO_MEND:
                raise Misconfigured(f"{WHERE} cannot be used: {cause}") from error
            if code in _BAD_ROW:
                raise BadData(f"{WHERE} refused a row: {cause}") from error
            if code in _READ_ONLY:
                raise Unusable(f"{WHERE} is read-only: {cause}") from error
            raise Unavailable(f"{WHERE} is not available: {cause}") from error


class ClickHouse:
    def __init__(self, settings: ClickHouseSettings) -> None:
        if not settings.clickhouse_url:
            raise Misconfigured("the clickhouse events adapter needs SORTITION_CLICKHOUSE_URL")
        self._address = _address(settings.clickhouse_url, settings.clickhouse_password)
        self._report_seconds = settings.clickhouse_report_timeout_seconds
        self._reports = asyncio.Semaphore(2)
        self.shared = self._session(settings.clickhouse_timeout_seconds, is_private=False)
        self.slow = self._session(self._report_seconds, is_private=False)

    def close(self) -> None:
        self.shared.close()
        self.slow.close()

    @asynccontextmanager
    async def private(self, *temporary_tables: str) -> AsyncIterator[Session]:
        """For analyses, of which only so many run at once."""
        async with self._reports:
            session = self._session(self._report_seconds, is_private=True)
            try:
                yield session
            finally:
                session.close(*(f"DROP TEMPORARY TABLE IF EXISTS {t}" for t in temporary_tables))

    def _session(self, seconds: float, *, is_private: bool) -> Session:
        def connect() -> Client:
            if "path" in self._address:
                return _in_process(self._address["path"])
            return clickhouse_connect.get_client(
                **self._address,
                connect_timeout=min(5, ceil(seconds)),
                send_receive_timeout=ceil(seconds),
                autogenerate_session_id=is_private,
            )

        return Session(connect, seconds, 1 if is_private else 4)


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
            f"{WHERE} cannot run in this process. It needs sortition[chdb], and a folder that it "
            f"may write to and that no other process uses ({type(error).__name__})"
        ) from error

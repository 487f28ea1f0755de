"""The requests that answer a query, of which any may reach any replica.

A unit's events are read once, for a row of its totals. The caps, the sums and the histograms are
then all taken from those rows, which are sent back as external tables. So they agree with each
other, even if a replica lags or events arrive meanwhile.
"""

import asyncio
from collections import defaultdict
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import ExitStack
from datetime import datetime

from msgspec import json
from msgspec.structs import replace

from adapters.clickhouse import sums
from adapters.clickhouse.connection import COMPRESSED, ClickHouse, Connection, ExternalTable
from adapters.clickhouse.members import Members, Overview
from adapters.clickhouse.table import partitions
from adapters.support import interval_rows
from adapters.support.epoch import microseconds, time_of
from adapters.support.interval_rows import RowFormat
from adapters.support.spool import Spool
from domain.ports import AggregateQuery, Cohorts, Sums, UnitRow

_decode_lines = json.Decoder().decode_lines


async def sums_of(query: AggregateQuery, members: Members, connection: Connection) -> list[Sums]:
    overview = await members.overview()
    if overview is None:
        return sums.Statements(query, Overview(0, False, False), []).answer([])
    answers = []
    for statements in _split(query, overview):
        totals: list[ExternalTable] = []
        async for request in members.requests(statements.totals_sql(), statements.parameters):
            data = await connection.fetch_bytes(request, COMPRESSED)
            name = f"totals{len(totals)}"
            totals.append(ExternalTable(name, statements.totals_structure(), COMPRESSED, data))
        sql = statements.limits_sql(totals)
        [(first_exposed_at, *limits)] = await connection.fetch(sql, statements.parameters, totals)
        sql = statements.sums_sql(totals, limits)
        rows = await connection.fetch(sql, statements.parameters, totals)
        buckets: defaultdict[tuple[object, ...], list[list[float]]] = defaultdict(list)
        for sql in statements.histograms_sql(totals):
            for *cell, found in await connection.fetch(sql, {}, totals):
                buckets[tuple(cell)] += found
        groups = [statements.group(first_exposed_at, buckets[tuple(row[:5])], *row) for row in rows]
        answers += statements.answer(groups)
    return answers


async def sums_over_time(
    query: AggregateQuery, times: Sequence[datetime], members: Members, connection: Connection
) -> list[list[Sums]]:
    from adapters.support.histograms_over_time import RunningHistograms
    from adapters.support.running_totals import RunningTotals
    from adapters.support.sums_over_time import sums_at_times

    async def stream(sql: str, statements: sums.Statements, add: Callable[[bytes], None]) -> None:
        async for request in members.requests(sql, statements.parameters):
            await connection.stream_bytes(request, "RowBinary", interval_rows.BLOCK_BYTES, add)

    overview = await members.overview() or Overview(microseconds(times[0]), False, False)
    answers: list[list[Sums]] = [[] for _ in times]
    for statements in _split(query, overview):
        sql = statements.intervals_sql(times)
        with Spool[bytes](bytes, bytes) as spool:
            totals = RunningTotals(spool, RowFormat("<f8"), len(statements.totals))
            await stream(sql, statements, totals.add)
            found = await asyncio.to_thread(sums_at_times, statements, totals, times)
        own = statements.query
        if own.of_histograms.measures:
            of_buckets = _statements(own.of_histograms, overview)
            histograms = RunningHistograms(of_buckets, RowFormat("<f8"), times)
            await stream(of_buckets.events_in_buckets_sql(times), of_buckets, histograms.add)
            found = await asyncio.to_thread(histograms.put_into, own.measures, found)
        answers = [earlier + more for earlier, more in zip(answers, found, strict=True)]
    return answers


async def unit_rows(
    query: AggregateQuery, cohorts: Cohorts, server: ClickHouse
) -> AsyncGenerator[list[UnitRow]]:
    """The rows wait in temporary files, so that a slow reader holds up no analysis."""
    with ExitStack() as stack:
        spools = []
        async with server.for_bulk_read() as connection:
            with Members(connection) as members:
                await members.take(
                    cohorts, query, with_attributes=bool(query.segments), is_bulk=True
                )
                overview = await members.overview()
                if overview is None:
                    return
                for statements in _split(query, overview):
                    spools.append(spool := stack.enter_context(Spool[bytes](bytes, bytes)))
                    sql = statements.rows_sql()
                    async for request in members.requests(sql, statements.parameters):
                        await connection.stream(
                            request, "JSONCompactEachRow", sums.PAGE_SIZE, spool.write
                        )
        # Each file has the same units in the same order, with the numbers of other measures.
        first, *others = (spool.pages() for spool in spools)
        async for page in first:
            rows = _decode_lines(page)
            for pages in others:
                for row, more in zip(rows, _decode_lines(await anext(pages)), strict=True):
                    row[-2] += more[-2]
                    row[-1] += more[-1]
            yield [_unit_row(query, *row) for row in rows]


def _unit_row(
    query: AggregateQuery, unit_id: str, variant: int, period: int, exposed_at: int,
    attributes: str, numbers: list[float], buckets: list[list[int]],
) -> UnitRow:  # fmt: skip
    variant_id, has = query.variant_ids[variant], json.decode(attributes)
    keys = unit_id, variant_id, period, time_of(exposed_at)
    return UnitRow(*keys, has, [*map(float, numbers)], buckets or ())


def _statements(query: AggregateQuery, overview: Overview) -> sums.Statements:
    since = overview.first_entered_at - microseconds(query.lookback)
    return sums.Statements(query, overview, partitions(since, microseconds(query.counts_until)))


def _split(query: AggregateQuery, overview: Overview) -> Iterator[sums.Statements]:
    """Share the measures out among as many sets of statements as a server's limits call for."""
    waiting = [query.measures]
    while waiting:
        measures = waiting.pop()
        statements = _statements(replace(query, measures=measures), overview)
        if len(measures) == 1 or statements.fit_in_requests():
            yield statements
        else:
            half = len(measures) // 2
            waiting += [measures[half:], measures[:half]]

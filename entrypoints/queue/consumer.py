"""The stream consumer: each source by itself, so that one that is held up blocks no other."""

import asyncio
from functools import partial

from application.enrollment.ingest_purchases import IngestPurchases
from domain.ports import SOURCES
from entrypoints.bootstrap.background import keep_taking


async def consume(ingest: IngestPurchases, stop: asyncio.Event) -> None:
    await asyncio.gather(
        *(
            keep_taking(f"the stream gate for {source}", partial(ingest, source), stop)
            for source in SOURCES
        )
    )

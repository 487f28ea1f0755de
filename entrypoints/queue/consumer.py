"""The stream consumer: each source by itself, so that one that is held up blocks no other."""

import asyncio
from functools import partial

from application.ingest_purchases import IngestPurchases
from domain.ports import SOURCES
from entrypoints.background import repeat


async def consume(ingest: IngestPurchases, stop: asyncio.Event) -> None:
    await asyncio.gather(
        *(repeat(f"the gate for {source}", partial(ingest, source), 0, stop) for source in SOURCES)
    )

"""Kafka: a topic and a consumer group for each source."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import aclosing

from dishka import AnyOf, Provider, Scope, provide

from adapters.kafka.instruments import STREAM_PARTITIONS_BLOCKED
from adapters.kafka.topic import Topic
from adapters.support.settings import KafkaSettings
from domain.ports import SOURCES, Source, Stream, Telemetry


class KafkaStream:
    def __init__(self, settings: KafkaSettings, telemetry: Telemetry) -> None:
        self._topics = {source: Topic(source, settings, telemetry) for source in SOURCES}
        self._telemetry = telemetry

    async def poll(self, source: Source) -> list[bytes | None]:
        return await self._topics[source].poll()

    async def commit(self, source: Source) -> None:
        await self._topics[source].commit()

    async def dead_letter(self, source: Source, rejects: Sequence[tuple[int, str]]) -> None:
        await self._topics[source].dead_letter(rejects)

    async def lag(self, source: Source) -> int:
        return await self._topics[source].lag()

    async def check(self) -> None:
        self._telemetry.gauge(
            STREAM_PARTITIONS_BLOCKED,
            {(source,): len(topic.blocked_partitions()) for source, topic in self._topics.items()},
        )
        for topic in self._topics.values():
            await topic.check()

    async def aclose(self) -> None:
        await asyncio.gather(*(topic.aclose() for topic in self._topics.values()))


class StreamProvider(Provider):
    settings = KafkaSettings
    health_check = KafkaStream

    @provide(scope=Scope.APP, provides=AnyOf[KafkaStream, Stream])
    async def stream(
        self, settings: KafkaSettings, telemetry: Telemetry
    ) -> AsyncIterator[KafkaStream]:
        async with aclosing(KafkaStream(settings, telemetry)) as stream:
            yield stream

"""One source's topic, read in a consumer group with offsets committed by hand."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager
from time import monotonic
from typing import Any

from aiokafka import AIOKafkaConsumer
from aiokafka.errors import CorruptRecordException

from adapters.kafka import corruption
from adapters.kafka.brokers import Brokers, stop
from adapters.kafka.dead_letters import DeadLetters
from adapters.kafka.instruments import STREAM_EVENTS_LOST
from adapters.kafka.membership import Membership
from adapters.kafka.stalls import Stalls
from adapters.support.settings import KafkaSettings
from domain.ports import Source, Telemetry, Unavailable, Unusable

log = logging.getLogger(__name__)

_POLL_MS = 500
_LOOK_AGAIN_SECONDS = 3
# Each skipped offset costs a fetch, and a poll must end within its time-out.
_SKIPS_PER_POLL = 100


class Topic:
    def __init__(self, source: Source, settings: KafkaSettings, telemetry: Telemetry) -> None:
        self._source = source
        self._settings = settings
        self._telemetry = telemetry
        self._name: str = getattr(settings, f"kafka_{source}_topic")
        self._group: str = getattr(settings, f"kafka_{source}_group")
        self._brokers = Brokers(source, settings)
        self._dead_letters = DeadLetters(self._brokers, settings.kafka_dead_letter_topic)
        self._starting = asyncio.Lock()
        self._consumer: Any = None
        self._membership = Membership()
        self._stalls = Stalls(self._brokers.seconds)
        self._look_again_at = 0.0
        self._must_read_slowly = False
        self._uncommitted: dict[Any, list[Any]] = {}
        self._last_refusal: tuple[float, str] | None = None
        telemetry.count(STREAM_EVENTS_LOST, (source,), 0)

    async def poll(self) -> list[bytes | None]:
        await self._subscribe()
        async with self._calling() as consumer:
            if not self._uncommitted:
                self._stalls.note_poll()
            # A partition that has gone to another consumer starts there from its last commit.
            for partition in self._uncommitted.keys() & consumer.assignment():
                consumer.seek(partition, self._uncommitted[partition][0].offset)
            self._uncommitted = {}
            try:
                batch = await self._read(consumer)
            except Exception:
                # It may have moved past records that it never gave us. A new one starts afresh.
                self._consumer = None
                await stop(consumer)
                raise
            self._uncommitted = {partition: got for partition, got in batch.items() if got}
            await self._report_losses(consumer, self._first_uncommitted())
        return [record.value for records in self._uncommitted.values() for record in records]

    async def commit(self) -> None:
        """If a rebalance has taken a partition away, its new owner reads that part again."""
        async with self._calling() as consumer:
            offsets = {
                partition: self._uncommitted[partition][-1].offset + 1
                for partition in self._uncommitted.keys() & consumer.assignment()
            }
            if offsets:
                await consumer.commit(offsets)
            for partition, offset in offsets.items():
                # A rebalance also moves the partitions that we keep back to their last commit.
                if await consumer.position(partition) < offset:
                    consumer.seek(partition, offset)
        self._membership.note_commit(offsets)
        self._uncommitted = {}

    def blocked_partitions(self) -> set[Any]:
        """List those that wait at a corrupt batch. Nothing else pauses a partition."""
        return {*(self._consumer.paused() if self._consumer else ()), *self._stalls.offsets}

    async def dead_letter(self, rejects: Sequence[tuple[int, str]]) -> None:
        batch = [record for records in self._uncommitted.values() for record in records]
        with self._noting_refusals():
            await self._dead_letters.send([(batch[position], why) for position, why in rejects])

    async def lag(self) -> int:
        """By position, not by commit: the marker that ends a transaction is never committed."""
        async with self._calling() as consumer:
            partitions = list(consumer.assignment())
            if not partitions:
                self._stalls.note_positions({}, {})
                return 0
            ends = await consumer.end_offsets(partitions)
            done = {partition: await consumer.position(partition) for partition in partitions}
            self._stalls.note_positions(done, ends)
            done |= self._first_uncommitted()
            await self._report_losses(consumer, done)
        return sum(max(0, ends[partition] - done[partition]) for partition in partitions)

    async def check(self) -> None:
        """A poll comes back empty whether the topic is quiet, missing or out of reach."""
        where, patience = self._brokers.where, self._brokers.seconds
        # The gate tries again all the time, so a refusal that is not repeated has been fixed.
        if self._last_refusal and monotonic() - self._last_refusal[0] < patience:
            raise Unusable(self._last_refusal[1])
        await self._subscribe()
        since = self._membership.waiting_since
        if since and monotonic() - since > patience:
            raise Unavailable(f"{where} has not let this consumer join the group {self._group}")
        async with self._calling() as consumer:
            # With no partition there is no lag to ask the brokers for.
            if not consumer.assignment() and self._name not in await consumer.topics():
                raise self._no_topic()
            paused = {each: await consumer.position(each) for each in consumer.paused()}
        await self.lag()
        if paused:
            fix = "restart the consumers with SORTITION_KAFKA_SKIP_CORRUPT_BATCHES=true"
            raise self._blocked(paused, f"To skip the batch and lose its events, {fix}")
        if self._stalls.offsets:
            fix = "repair the log, or move the group's offset past it"
            raise self._blocked(self._stalls.offsets, f"The broker cannot serve it, so {fix}")

    async def aclose(self) -> None:
        await stop(self._consumer)
        await self._dead_letters.aclose()

    async def _read(self, consumer: Any) -> dict[Any, list[Any]]:
        """A corrupt batch holds up only the records that follow it in its partition."""
        if not self._must_read_slowly:
            try:
                return dict(await consumer.getmany(timeout_ms=_POLL_MS))
            except CorruptRecordException:
                # It stays set if we are cut off, since the consumer has moved past unread records.
                self._must_read_slowly = True
        await corruption.rewind(consumer)
        batch, unread = {}, await corruption.unread(consumer)
        for partition, count in unread.items():
            limit = min(count, self._settings.kafka_batch_size // len(unread) or 1)
            records = await corruption.sound_records(consumer, partition, limit)
            if records is None:
                await self._skip_or_pause(consumer, partition)
            else:
                batch[partition] = records
        self._must_read_slowly = False
        return batch

    async def _skip_or_pause(self, consumer: Any, partition: Any) -> None:
        if self._settings.kafka_skip_corrupt_batches:
            skipped = await corruption.skip_corrupt_batch(consumer, partition, _SKIPS_PER_POLL)
            self._membership.note_commit({partition: skipped.stop})
            self._report_loss("the events of a corrupt batch were skipped", partition, skipped)
        else:
            consumer.pause(partition)

    async def _subscribe(self) -> None:
        """Only to a topic that is there: most brokers would create a mistyped one, and it would
        look quiet for ever. Joining the group then goes on in the background."""
        async with self._calling() as consumer, self._starting:
            if not consumer.subscription() and monotonic() >= self._look_again_at:
                if self._name in await consumer.topics():
                    self._membership.on_partitions_revoked(())
                    consumer.subscribe([self._name], listener=self._membership)
                else:
                    self._look_again_at = monotonic() + _LOOK_AGAIN_SECONDS
        if not consumer.subscription():
            raise self._no_topic()

    def _no_topic(self) -> Unusable:
        return Unusable(
            f"{self._brokers.where} shows no topic {self._name}; create it, grant Read on it, or "
            f"correct SORTITION_KAFKA_{self._source.upper()}_TOPIC"
        )

    def _blocked(self, offsets: Mapping[Any, int], advice: str) -> Unusable:
        partition, offset = min(offsets.items())
        return Unusable(
            f"{self._brokers.where} has a corrupt batch at offset {offset} of partition "
            f"{partition.partition} of {self._name}. {advice}"
        )

    def _first_uncommitted(self) -> dict[Any, int]:
        return {partition: got[0].offset for partition, got in self._uncommitted.items()}

    async def _report_losses(self, consumer: Any, going_on_at: Mapping[Any, int]) -> None:
        for partition, offset in going_on_at.items():
            lost = await self._membership.removed_unread(consumer, partition, offset)
            if lost:
                message = "retention removed stream events before they were read"
                self._report_loss(message, partition, lost)

    def _report_loss(self, message: str, partition: Any, offsets: range) -> None:
        self._telemetry.count(STREAM_EVENTS_LOST, (self._source,), len(offsets))
        place = {"topic": self._name, "partition": partition.partition}
        log.error(message, extra=place | {"first_offset": offsets.start, "events": len(offsets)})

    @contextmanager
    def _noting_refusals(self) -> Iterator[None]:
        try:
            yield
        except Unusable as error:
            self._last_refusal = monotonic(), str(error)
            raise

    @asynccontextmanager
    async def _calling(self) -> AsyncIterator[Any]:
        with self._noting_refusals():
            async with self._brokers.calling(f"Read on the topic {self._name}"):
                if self._consumer is None:
                    await self._start()
                yield self._consumer

    async def _start(self) -> None:
        async with self._starting:
            if self._consumer is not None:
                return
            await self._dead_letters.create_topic()
            session_ms = int(self._settings.kafka_session_timeout_seconds * 1000)
            consumer = AIOKafkaConsumer(
                group_id=self._group,
                enable_auto_commit=False,
                auto_offset_reset="earliest",
                isolation_level="read_committed",
                max_poll_records=self._settings.kafka_batch_size,
                session_timeout_ms=session_ms,
                heartbeat_interval_ms=session_ms // 4,
                metadata_max_age_ms=10_000,
                **self._brokers.options,
            )
            self._consumer = await self._brokers.started(consumer)

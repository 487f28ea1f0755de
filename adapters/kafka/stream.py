"""Kafka: a topic and a consumer group for each source, with offsets committed by hand."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import aclosing, asynccontextmanager, suppress
from typing import Any

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.helpers import create_ssl_context
from dishka import Provider, Scope, provide

from adapters.settings import KafkaSettings
from domain.ports import SOURCES, Misconfigured, Source, Stream, Unavailable

log = logging.getLogger(__name__)

# A dead letter must fit in a message together with its headers, which say where the whole one is.
MAX_DEAD_LETTER_BYTES = 900_000
_POLL_MS = 500
_NOT_ALLOWED = (
    errors.AuthenticationFailedError,
    errors.SaslAuthenticationFailed,
    errors.UnsupportedSaslMechanismError,
    errors.TopicAuthorizationFailedError,
    errors.GroupAuthorizationFailedError,
)


class KafkaStream:
    def __init__(self, settings: KafkaSettings) -> None:
        self._topics = {source: _Topic(source, settings) for source in SOURCES}

    async def poll(self, source: Source) -> list[bytes | None]:
        return await self._topics[source].poll()

    async def commit(self, source: Source) -> None:
        await self._topics[source].commit()

    async def dead_letter(self, source: Source, rejects: Sequence[tuple[int, str]]) -> None:
        await self._topics[source].dead_letter(rejects)

    async def lag(self, source: Source) -> int:
        return await self._topics[source].lag()

    async def aclose(self) -> None:
        await asyncio.gather(*(topic.stop() for topic in self._topics.values()))


class _Topic:
    def __init__(self, source: Source, settings: KafkaSettings) -> None:
        brokers = getattr(settings, f"kafka_{source}_brokers") or settings.kafka_brokers
        if not brokers:
            raise Misconfigured(
                f"set SORTITION_KAFKA_BROKERS or SORTITION_KAFKA_{source.upper()}_BROKERS"
            )
        self._settings = settings
        self._name: str = getattr(settings, f"kafka_{source}_topic")
        self._group: str = getattr(settings, f"kafka_{source}_group")
        self._where = f"Kafka at {','.join(brokers)} (SORTITION_KAFKA_BROKERS)"
        # A request to join a group is held until the others have joined, or their sessions end.
        self._seconds = settings.kafka_timeout_seconds + settings.kafka_session_timeout_seconds
        self._connection = _security(settings) | {
            "bootstrap_servers": list(brokers),
            "client_id": "sortition",
            "request_timeout_ms": int(self._seconds * 1000),
        }
        self._starting = asyncio.Lock()
        self._consumer: Any = None
        self._producer: Any = None
        self._uncommitted: dict[Any, list[Any]] = {}

    async def poll(self) -> list[bytes | None]:
        async with self._calling() as consumer:
            # A partition that has gone to another consumer starts there from its last commit.
            for partition in self._uncommitted.keys() & consumer.assignment():
                consumer.seek(partition, self._uncommitted[partition][0].offset)
            self._uncommitted = {}
            try:
                batch = await consumer.getmany(timeout_ms=_POLL_MS)
            except Exception:
                # It may have moved past records that it never gave us. A new one starts afresh.
                self._consumer = None
                await _stop(consumer)
                raise
            self._uncommitted = {partition: got for partition, got in batch.items() if got}
        return [record.value for records in self._uncommitted.values() for record in records]

    async def commit(self) -> None:
        async with self._calling() as consumer:
            await consumer.commit({p: got[-1].offset + 1 for p, got in self._uncommitted.items()})
            self._uncommitted = {}

    async def dead_letter(self, rejects: Sequence[tuple[int, str]]) -> None:
        batch = [record for records in self._uncommitted.values() for record in records]
        async with self._calling():
            if self._producer is None:
                self._producer = await _started(AIOKafkaProducer(acks="all", **self._connection))
            sent = []
            for position, reason in rejects:
                record = batch[position]
                facts = {name: getattr(record, name) for name in ("topic", "partition", "offset")}
                facts |= {"reason": reason[:1000], "bytes": len(record.value)}
                sent.append(
                    await self._producer.send(
                        self._settings.kafka_dead_letter_topic,
                        record.value[:MAX_DEAD_LETTER_BYTES],
                        record.key and record.key[:1000],
                        headers=[(k, str(v).encode(errors="replace")) for k, v in facts.items()],
                    )
                )
            await asyncio.gather(*sent)

    async def lag(self) -> int:
        """By position, not by commit: the marker that ends a transaction is never committed."""
        async with self._calling() as consumer:
            if not (partitions := list(consumer.assignment())):
                return 0
            ends = await consumer.end_offsets(partitions)
            done = {partition: await consumer.position(partition) for partition in partitions}
        done |= {partition: got[0].offset for partition, got in self._uncommitted.items()}
        return sum(max(0, ends[partition] - done[partition]) for partition in partitions)

    async def stop(self) -> None:
        for client in filter(None, (self._consumer, self._producer)):
            await _stop(client)

    @asynccontextmanager
    async def _calling(self) -> AsyncIterator[Any]:
        """The driver would wait and retry for ever."""
        try:
            async with asyncio.timeout(self._seconds):
                if self._consumer is None:
                    await self._start()
                yield self._consumer
        except _NOT_ALLOWED as error:
            raise Misconfigured(f"{self._where} refused us for {self._name}: {error!r}") from error
        except (errors.KafkaError, errors.IllegalStateError, OSError) as error:
            cause = "no answer in time" if isinstance(error, TimeoutError) else str(error)[:200]
            raise Unavailable(f"{self._where} is not available: {cause}") from error

    async def _start(self) -> None:
        async with self._starting:
            if self._consumer is not None:
                return
            await self._check_topics()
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
                **self._connection,
            )
            self._consumer = await _started(consumer)
            # Only now, so that joining the group goes on in the background and holds up no start.
            consumer.subscribe([self._name])

    async def _check_topics(self) -> None:
        """Without its dead-letter topic, the first bad event would hold up all that follow."""
        dead_letters = self._settings.kafka_dead_letter_topic
        admin = AIOKafkaAdminClient(**self._connection)
        try:
            await admin.start()
            topics = await admin.list_topics()
            if self._name not in topics:
                log.warning("the topic %s does not exist yet on %s", self._name, self._where)
            if dead_letters not in topics:
                replicas = min(3, len((await admin.describe_cluster())["brokers"]))
                reply = await admin.create_topics([NewTopic(dead_letters, 1, replicas)])
                if (code := reply.topic_errors[0][1]) not in (
                    0,
                    errors.TopicAlreadyExistsError.errno,
                ):
                    raise Misconfigured(
                        f"the dead-letter topic {dead_letters} is missing on {self._where}, and "
                        f"cannot be created ({errors.for_code(code).__name__}); create it"
                    )
        finally:
            await admin.close()


async def _started(client: Any) -> Any:
    try:
        await client.start()
    except BaseException:
        await _stop(client)
        raise
    return client


async def _stop(client: Any) -> None:
    with suppress(errors.KafkaError, OSError):
        await asyncio.wait_for(client.stop(), 3)


def _security(settings: KafkaSettings) -> dict[str, Any]:
    options: dict[str, Any] = {"security_protocol": "SSL" if settings.kafka_tls else "PLAINTEXT"}
    if settings.kafka_tls:
        try:
            options["ssl_context"] = create_ssl_context(
                cafile=settings.kafka_tls_ca_file,
                certfile=settings.kafka_tls_cert_file,
                keyfile=settings.kafka_tls_key_file,
            )
        except OSError as error:
            raise Misconfigured(f"a SORTITION_KAFKA_TLS_*_FILE cannot be used: {error}") from error
    if settings.kafka_sasl_mechanism:
        if not (settings.kafka_sasl_user and settings.kafka_sasl_password):
            raise Misconfigured(
                "SASL needs SORTITION_KAFKA_SASL_USER and SORTITION_KAFKA_SASL_PASSWORD"
            )
        options |= {
            "security_protocol": f"SASL_{options['security_protocol']}",
            "sasl_mechanism": settings.kafka_sasl_mechanism,
            "sasl_plain_username": settings.kafka_sasl_user,
            "sasl_plain_password": settings.kafka_sasl_password,
        }
    return options


class StreamProvider(Provider):
    settings = KafkaSettings

    @provide(scope=Scope.APP)
    async def stream(self, settings: KafkaSettings) -> AsyncIterator[Stream]:
        async with aclosing(KafkaStream(settings)) as stream:
            yield stream

"""The topic to which a source's bad events are copied."""

import asyncio
from collections.abc import Sequence
from typing import Any

from aiokafka import AIOKafkaProducer, errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic

from adapters.kafka.brokers import Brokers, stop
from domain.ports import Unusable

# A dead letter must fit in a message together with its headers, which say where the whole one is.
MAX_DEAD_LETTER_BYTES = 900_000
_TOO_LARGE = (errors.MessageSizeTooLargeError, errors.RecordListTooLargeError)


class DeadLetters:
    def __init__(self, brokers: Brokers, topic: str) -> None:
        self._brokers = brokers
        self._topic = topic
        self._producer: Any = None

    async def create_topic(self) -> None:
        """Without it, the first bad event would hold up all that follow."""
        admin = AIOKafkaAdminClient(**self._brokers.options)
        try:
            await self._brokers.start(admin)
            if self._topic in await admin.list_topics():
                return
            replicas = min(3, len((await admin.describe_cluster())["brokers"]))
            reply = await admin.create_topics([NewTopic(self._topic, 1, replicas)])
        finally:
            await admin.close()
        code = reply.topic_errors[0][1]
        if code not in (0, errors.TopicAlreadyExistsError.errno):
            raise Unusable(
                f"{self._brokers.where} shows no dead-letter topic {self._topic}, and does not "
                f"let Sortition create it ({errors.for_code(code).__name__}); create it, and "
                "grant Write on it"
            )

    async def send(self, letters: Sequence[tuple[Any, str]]) -> None:
        """Each is a record that was consumed, and the reason."""
        try:
            async with self._brokers.calling(f"Write on the topic {self._topic}"):
                if self._producer is None:
                    producer = AIOKafkaProducer(acks="all", **self._brokers.options)
                    self._producer = await self._brokers.started(producer)
                sent = [await self._begin(*letter, MAX_DEAD_LETTER_BYTES) for letter in letters]
                outcomes = await asyncio.gather(*sent, return_exceptions=True)
                for letter, outcome in zip(letters, outcomes, strict=True):
                    if isinstance(outcome, _TOO_LARGE):
                        await self._send_alone(*letter)
                    elif isinstance(outcome, BaseException):
                        raise outcome
        except Exception:
            # Or it would go on sending these, beside the copies of each new attempt.
            await self.aclose()
            raise

    async def aclose(self) -> None:
        producer, self._producer = self._producer, None
        await stop(producer)

    async def _send_alone(self, record: Any, reason: str) -> None:
        """The topic takes less than most do. If need be, only the headers go."""
        try:
            await (await self._begin(record, reason, MAX_DEAD_LETTER_BYTES))
        except _TOO_LARGE:
            await (await self._begin(record, reason, 0))

    async def _begin(self, record: Any, reason: str, most_bytes: int) -> Any:
        facts = {name: getattr(record, name) for name in ("topic", "partition", "offset")}
        facts |= {"reason": reason[:1000], "bytes": len(record.value)}
        return await self._producer.send(
            self._topic,
            record.value[:most_bytes],
            record.key and record.key[:1000],
            headers=[(name, str(fact).encode(errors="replace")) for name, fact in facts.items()],
        )

"""How to reach a source's brokers, and the driver's errors turned into the domain's."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from aiokafka import errors

from adapters.kafka.connecting import diagnose, security_options
from adapters.support.settings import KafkaSettings
from domain.ports import Misconfigured, Source, Unavailable, Unusable


class Brokers:
    def __init__(self, source: Source, settings: KafkaSettings) -> None:
        own = getattr(settings, f"kafka_{source}_brokers")
        own_setting = f"SORTITION_KAFKA_{source.upper()}_BROKERS"
        addresses = own or settings.kafka_brokers
        if not addresses:
            raise Misconfigured(
                f"no Kafka brokers are configured; set SORTITION_KAFKA_BROKERS or {own_setting}"
            )
        self.where = f"Kafka ({own_setting if own else 'SORTITION_KAFKA_BROKERS'})"
        # A request to join a group is held until the others have joined, or their sessions end.
        self.seconds = settings.kafka_timeout_seconds + settings.kafka_session_timeout_seconds
        self._addresses = addresses
        self._security = security_options(settings)
        self.options = self._security | {
            "bootstrap_servers": list(addresses),
            "client_id": "sortition",
            "request_timeout_ms": int(self.seconds * 1000),
        }

    async def start(self, client: Any) -> None:
        """Connect a consumer, a producer or an admin client."""
        try:
            await client.start()
        except errors.KafkaConnectionError as error:
            raise await diagnose(self.where, self._addresses, self._security) from error

    async def started(self, client: Any) -> Any:
        try:
            await self.start(client)
        except BaseException:
            await stop(client)
            raise
        return client

    @asynccontextmanager
    async def calling(self, right: str) -> AsyncIterator[None]:
        """The driver would wait and retry for ever. `right` is what the call needs on a topic."""
        try:
            async with asyncio.timeout(self.seconds):
                yield
        except errors.GroupAuthorizationFailedError as error:
            raise Unusable(
                f"{self.where} must grant Read on Sortition's consumer groups"
            ) from error
        except errors.TopicAuthorizationFailedError as error:
            raise Unusable(f"{self.where} must grant {right}") from error
        except (errors.KafkaError, errors.IllegalStateError, OSError) as error:
            if "sasl_mechanism" in self._security:
                # A password that was changed shows only as requests that get no answer.
                diagnosis = await diagnose(self.where, self._addresses, self._security)
                if isinstance(diagnosis, Misconfigured):
                    raise diagnosis from error
            cause = "no answer in time" if isinstance(error, TimeoutError) else str(error)[:200]
            raise Unavailable(f"{self.where} is not available: {cause}") from error


async def stop(client: Any) -> None:
    if client is not None:
        with suppress(errors.KafkaError, OSError):
            await asyncio.wait_for(client.stop(), 3)

"""How to reach a source's brokers, and the driver's errors turned into the domain's."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from aiokafka import errors
from aiokafka.helpers import create_ssl_context

from adapters.support.settings import KafkaSettings
from domain.ports import Misconfigured, Source, Unavailable, Unusable

_NOT_LET_IN = (
    errors.AuthenticationFailedError,
    errors.SaslAuthenticationFailed,
    errors.UnsupportedSaslMechanismError,
)


class Brokers:
    def __init__(self, source: Source, settings: KafkaSettings) -> None:
        own = getattr(settings, f"kafka_{source}_brokers")
        own_setting = f"SORTITION_KAFKA_{source.upper()}_BROKERS"
        if not (addresses := own or settings.kafka_brokers):
            raise Misconfigured(f"set SORTITION_KAFKA_BROKERS or {own_setting}")
        self.where = f"Kafka ({own_setting if own else 'SORTITION_KAFKA_BROKERS'})"
        # A request to join a group is held until the others have joined, or their sessions end.
        self.seconds = settings.kafka_timeout_seconds + settings.kafka_session_timeout_seconds
        self.options = _security(settings) | {
            "bootstrap_servers": list(addresses),
            "client_id": "sortition",
            "request_timeout_ms": int(self.seconds * 1000),
        }

    @asynccontextmanager
    async def calling(self, right: str) -> AsyncIterator[None]:
        """The driver would wait and retry for ever. `right` is what the call needs on a topic."""
        try:
            async with asyncio.timeout(self.seconds):
                yield
        except _NOT_LET_IN as error:
            raise Misconfigured(
                f"{self.where} refused SORTITION_KAFKA_SASL_*: {type(error).__name__}"
            ) from error
        except errors.GroupAuthorizationFailedError as error:
            raise Unusable(f"{self.where} must grant Read on our consumer groups") from error
        except errors.TopicAuthorizationFailedError as error:
            raise Unusable(f"{self.where} must grant {right}") from error
        except (errors.KafkaError, errors.IllegalStateError, OSError) as error:
            cause = "no answer in time" if isinstance(error, TimeoutError) else str(error)[:200]
            raise Unavailable(f"{self.where} is not available: {cause}") from error


async def started(client: Any) -> Any:
    try:
        await client.start()
    except BaseException:
        await stop(client)
        raise
    return client


async def stop(client: Any) -> None:
    if client is not None:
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

"""The options for TLS and SASL, and the reason why a connection with them fails."""

import asyncio
import ssl
from collections.abc import Mapping, Sequence
from typing import Any

from aiokafka import errors
from aiokafka.conn import create_conn, get_ip_port_afi
from aiokafka.helpers import create_ssl_context

from adapters.support.settings import KafkaSettings
from domain.ports import Misconfigured, Unavailable

_DIAGNOSIS_SECONDS = 3
_SIGN_IN_REFUSED = (
    errors.AuthenticationFailedError,
    errors.IllegalSaslStateError,
    errors.SaslAuthenticationFailed,
    errors.UnsupportedSaslMechanismError,
)


async def diagnose(
    where: str, addresses: Sequence[str], security: Mapping[str, Any]
) -> Unavailable:
    """Connect once more to learn why no broker let us in, since the driver only logs the reason."""
    outcomes = await asyncio.gather(
        *(_connect(address, security) for address in addresses), return_exceptions=True
    )
    for error in outcomes:
        if isinstance(error, _SIGN_IN_REFUSED):
            return Misconfigured(
                f"{where} refused the SASL credentials ({type(error).__name__}); correct "
                "SORTITION_KAFKA_SASL_MECHANISM, _USER and _PASSWORD"
            )
        if isinstance(error, ssl.SSLCertVerificationError):
            return Misconfigured(
                f"{where} has a certificate that cannot be trusted ({error.verify_message}); "
                "correct the address or SORTITION_KAFKA_TLS_CA_FILE"
            )
    for error in outcomes:
        if error is None or isinstance(
            error, errors.KafkaError | ssl.SSLError | ConnectionResetError
        ):
            return Unavailable(
                f"{where} accepts a connection and then closes it. Unless it is restarting, it "
                "expects other SORTITION_KAFKA_TLS* or SORTITION_KAFKA_SASL_* settings"
            )
    return Unavailable(f"{where} is not available: {str(outcomes[0]) or 'no answer in time'}")


async def _connect(address: str, security: Mapping[str, Any]) -> None:
    host, port, _ = get_ip_port_afi(address)
    connection = await create_conn(
        host, port, request_timeout_ms=_DIAGNOSIS_SECONDS * 1000, **security
    )
    connection.close()


def security_options(settings: KafkaSettings) -> dict[str, Any]:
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

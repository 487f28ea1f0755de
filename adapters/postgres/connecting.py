"""Open a connection to PostgreSQL, and name what is wrong if its address cannot be used."""

import ssl
from typing import Any

import asyncpg
from asyncpg import exceptions as pg

from adapters.postgres.pooler import Session
from adapters.postgres.url import BAD_TLS_FILE, UNREADABLE
from domain.errors import Misconfigured

# How the driver and the server refuse a parameter of the URL. Each names it.
_REFUSED_PARAMETERS = (
    pg.ClientConfigurationError,
    pg.UndefinedObjectError,
    pg.InvalidParameterValueError,
    pg.CantChangeRuntimeParamError,
    pg.InvalidNameError,
    pg.PostgresSyntaxError,
)
# A plan that was cached while a table was small would scan it whole once it is large.
_PLAN_ANEW = "plan_cache_mode = force_custom_plan"
# Otherwise the server notices that we are gone only once it has an answer to send.
_NOTICE_OUR_END = "client_connection_check_interval = 500"


async def connect(address: dict[str, Any], where: str) -> Session:
    """Connect with these arguments of the driver's. `where` is how errors name the server."""
    try:
        session: Session = await asyncpg.connect(**address)
    except _REFUSED_PARAMETERS as error:
        raise Misconfigured(f"{where} cannot be used: {error}") from error
    except pg.ProtocolViolationError as error:
        # PgBouncer gives this one code for a parameter that it refuses, and for its outages.
        if "startup parameter" in str(error):
            raise Misconfigured(f"{where} cannot be used: {error}") from error
        raise
    except ssl.SSLError as error:
        # These come from loading our own files, and the others from the handshake.
        if "PEM lib" in str(error) or "[X509" in str(error):
            raise Misconfigured(f"{where} {BAD_TLS_FILE}") from error
        raise
    except ValueError as error:
        raise Misconfigured(f"{where} {UNREADABLE}") from error
    return session


async def session_options(session: Session) -> list[str]:
    """List the settings that each of our sessions needs, as far as this server has them."""
    try:
        await session.execute(f"SET LOCAL {_NOTICE_OUR_END}; SELECT")
    except pg.InvalidParameterValueError:  # A server on Windows cannot.
        return [_PLAN_ANEW]
    return [_PLAN_ANEW, _NOTICE_OUR_END]

"""The parameters of a database URL, as libpq, Prisma and hosted providers write them.

The driver reads some, and sends any other to the server as a setting. So those that are meant for
a client are dealt with here: each is honoured, named in the log as having no effect, or refused.
"""

import logging
import os
import re
import ssl
from typing import Any
from urllib.parse import parse_qsl, urlencode

from domain.errors import Misconfigured

log = logging.getLogger(__name__)

WHERE = "PostgreSQL (SORTITION_DATABASE_URL)"
UNREADABLE = "has an address that cannot be read; percent-encode its password"
BAD_TLS_FILE = (
    "has a file for TLS that cannot be used; sslrootcert and sslcrl must be the certificate "
    "authority's, and sslcert, sslkey and sslpassword the client's, all in PEM format"
)

_VERIFYING_MODES = ("require", "verify-ca", "verify-full")
_TLS_VERSIONS = ("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3")
# The driver honours these. With no values listed, it takes any, or names a bad one itself.
_SECURITY_OF_THE_DRIVER: dict[str, tuple[str, ...]] = {
    "sslmode": ("disable", "allow", "prefer", *_VERIFYING_MODES, "verify_ca", "verify_full"),
    "ssl_min_protocol_version": _TLS_VERSIONS,
    "ssl_max_protocol_version": _TLS_VERSIONS,
    **dict.fromkeys(("sslcert", "sslkey", "sslpassword", "sslrootcert", "sslcrl"), ()),
    **dict.fromkeys(("sslnegotiation", "krbsrvname", "gsslib"), ()),
}
# With these values, a parameter asks for no more than the driver does anyway.
_ALREADY_SO = {
    "channel_binding": ("disable", "prefer"),
    "gssencmode": ("disable", "prefer"),
    "gssdelegation": ("0",),
    "sslcertmode": ("allow",),
    "sslcompression": ("0",),
    "sslsni": ("1",),
    "sslaccept": ("accept_invalid_certs",),
    "min_protocol_version": ("3.0",),
    "replication": ("0", "false", "off", "no"),
}
# Tuning for other clients. We size our own pool, set our own time-outs and detect a pooler.
_WITHOUT_EFFECT = (
    "client_encoding", "keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count",
    "load_balance_hosts", "max_protocol_version",
    "connection_limit", "max_connection_lifetime", "max_idle_connection_lifetime", "pgbouncer",
    "pool_timeout", "schema", "socket_timeout", "statement_cache_size",
    "supa", "uselibpqcompat", "workaround",
)  # fmt: skip
# These are never left to the server to refuse, since a pooler may ignore what it does not know.
_OF_SECURITY = re.compile("ssl|tls|gss|krb|scram|oauth|require|channel", re.IGNORECASE)
_VERIFY_INSTEAD = "remove it, and have the server verified with sslmode=verify-full and sslrootcert"
_FIXES = {
    "channel_binding": _VERIFY_INSTEAD,
    "sslaccept": _VERIFY_INSTEAD,
    "ssl": "give sslmode in its place",
    "requiressl": "give sslmode in its place",
    "sslidentity": "give sslcert and sslkey as PEM files",
    "sslcrldir": "give one file as sslcrl",
    "hostaddr": "give the address as the host",
}


def connect_arguments(url: str) -> dict[str, Any]:
    """Return the driver's arguments for a URL. An error names a parameter, and never its value."""
    address, _, query = url.partition("?")
    try:
        given = dict(parse_qsl(query, strict_parsing=True))
    except ValueError:
        raise Misconfigured(f"{WHERE} {UNREADABLE}") from None
    for name, value in given.items():
        _check(name, value)
    if ignored := [name for name in given if name in _WITHOUT_EFFECT]:
        log.warning("%s has parameters that have no effect here: %s", WHERE, ", ".join(ignored))
    if "host" in given and address.partition("://")[2].partition("/")[0].rpartition("@")[2]:
        log.warning("%s has a host before its path, so its parameter host has no effect", WHERE)

    kept = {k: v for k, v in given.items() if k not in _WITHOUT_EFFECT and k not in _ALREADY_SO}
    if fallback := kept.pop("fallback_application_name", None):
        kept.setdefault("application_name", fallback)
    if kept.get("sslrootcert") == "system":
        kept |= _with_the_systems_roots(kept.get("sslmode", "verify-full"))
    _check_files(kept)
    seconds = _seconds(kept.pop("connect_timeout", "0"))
    timeout = {"timeout": seconds} if seconds > 0 else {}
    return {"dsn": f"{address}?{urlencode(kept)}"} | timeout


def _check(name: str, value: str) -> None:
    if name in _SECURITY_OF_THE_DRIVER:
        allowed = _SECURITY_OF_THE_DRIVER[name]
        if allowed and value not in allowed:
            raise Misconfigured(
                f"{WHERE} has an invalid {name}; it must be one of {', '.join(allowed)}"
            )
    elif name in _ALREADY_SO:
        if value not in _ALREADY_SO[name]:
            fix = _FIXES.get(name, "remove it")
            supported = " or ".join(_ALREADY_SO[name])
            raise Misconfigured(f"{WHERE} has {name}, which can only be {supported}; {fix}")
    elif name in _FIXES or _OF_SECURITY.match(name):
        fix = _FIXES.get(name, "remove it")
        raise Misconfigured(f"{WHERE} has the parameter {name}, which is not supported; {fix}")


def _with_the_systems_roots(mode: str) -> dict[str, str]:
    """Anyone can get a certificate from a public authority, so the host's name must be checked."""
    if mode != "verify-full":
        raise Misconfigured(f"{WHERE} has sslrootcert=system, which needs sslmode=verify-full")
    if not (file := ssl.get_default_verify_paths().cafile):
        raise Misconfigured(
            f"{WHERE} has sslrootcert=system, but the system has no CA bundle; set sslrootcert to "
            "a file"
        )
    return {"sslmode": mode, "sslrootcert": file}


def _check_files(parameters: dict[str, str]) -> None:
    """The driver would report a missing file as an outage, and pass over an unused one."""
    mode = parameters.get("sslmode", os.environ.get("PGSSLMODE", "prefer")).replace("_", "-")
    used = [] if mode == "disable" else ["sslcert", "sslkey"]
    used += ["sslrootcert", "sslcrl"] if mode in _VERIFYING_MODES else []
    for name in ("sslcert", "sslkey", "sslrootcert", "sslcrl"):
        if name in parameters and name not in used:
            log.warning("%s has %s, which has no effect with sslmode=%s", WHERE, name, mode)
        elif name in parameters and not os.access(parameters[name], os.R_OK):
            raise Misconfigured(f"{WHERE} has {name} set to a file that cannot be read")


def _seconds(written: str) -> int:
    try:
        return int(written)
    except ValueError:
        raise Misconfigured(f"{WHERE} must have whole seconds as connect_timeout") from None

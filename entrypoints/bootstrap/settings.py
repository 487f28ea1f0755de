"""Settings from the environment: a field `log_level` is read from SORTITION_LOG_LEVEL."""

import re
from collections.abc import Mapping
from ipaddress import ip_network
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import force_setattr

from adapters.support.settings import Count, HeaderText, HttpUrl, Seconds
from domain.errors import Misconfigured
from domain.identifiers import NAME_PATTERN

PREFIX = "SORTITION_"
OLDER_NAMES = {"SORTITION_MAX_REQUEST_BODY_BYTES": "AB_MAX_REQUEST_BODY_BYTES"}
_ORIGIN = r"^(\*|[A-Za-z][A-Za-z0-9+.-]*://[][A-Za-z0-9_.:-]+/?)$"
LOOPBACK = r"(localhost|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?"
_JWKS_URL = rf"^(https://[^\s/?#]+|http://{LOOPBACK})([/?]\S*)?$"
_BOOLEANS = {"yes": "true", "on": "true", "no": "false", "off": "false"}

S = TypeVar("S", bound=Struct)
Tokens = tuple[
    Annotated[str, Meta(pattern=r"^[^\s:]+:[!-~]+$", title="name:secret, separated by commas")], ...
]


class Settings(Struct, frozen=True):
    admin_tokens: Tokens = ()
    client_tokens: Tokens = ()
    gateway_tokens: Tokens = ()
    viewer_tokens: Tokens = ()
    public_keys: Tokens = ()
    user_token_secrets: Tokens = ()
    user_jwks_url: (
        Annotated[str, Meta(pattern=_JWKS_URL, title="an https:// URL, or http:// on loopback")]
        | None
    ) = None
    user_token_issuer: str | None = None
    user_token_audience: str | None = None
    user_token_claim: str = "sub"
    cors_origins: tuple[
        Annotated[str, Meta(pattern=_ORIGIN, title="origins such as https://shop.example, or *")],
        ...,
    ] = ()
    trusted_proxies: tuple[str, ...] = ()
    trusted_gateways: tuple[str, ...] = ()
    gateway_unit_types: tuple[
        Annotated[str, Meta(pattern=f"^{NAME_PATTERN}$", title="unit types, separated by commas")],
        ...,
    ] = ("user",)
    session_hours: Annotated[float, Meta(gt=0, le=8760)] = 12

    root_path: Annotated[
        str,
        Meta(
            pattern=r"^(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?$", title="a path such as /experiments"
        ),
    ] = ""
    max_request_body_bytes: Annotated[int, Meta(ge=1)] = 2**20
    max_requests_in_flight: Count = 512
    request_read_timeout_seconds: Seconds = 10
    keep_alive_seconds: Annotated[int, Meta(ge=1, le=86_400)] = 75
    rate_limit_per_minute: Annotated[int, Meta(ge=0, le=10**9)] = 100
    device_event_requests_per_minute: Annotated[int, Meta(ge=0, le=10**9)] = 600
    public_requests_per_minute: Annotated[int, Meta(ge=0, le=10**9)] = 1200
    device_events_burst: Annotated[int, Meta(ge=1, le=10**8)] = 20_000
    device_events_per_minute: Annotated[int, Meta(ge=0, le=10**7)] = 1000
    address_events_burst: Annotated[int, Meta(ge=1, le=10**8)] = 100_000
    address_events_per_minute: Annotated[int, Meta(ge=0, le=10**7)] = 10_000
    quota_bytes_per_event: Annotated[int, Meta(ge=1, le=10**9)] = 512

    enroll_send_timeout_seconds: Seconds = 1
    worker_concurrency: Annotated[int, Meta(ge=1, le=1000)] = 8
    backfill_deliveries: Annotated[int, Meta(ge=1, le=100)] = 5
    backfill_backoff_seconds: Seconds = 5
    backfill_visibility_seconds: Annotated[int, Meta(ge=1, le=43_200)] = 30
    history_rate: Annotated[float, Meta(ge=0.001, le=10**6)] = 10
    history_attempts: Annotated[int, Meta(ge=1, le=20)] = 4
    history_backoff_seconds: Seconds = 0.5
    history_lag_seconds: Annotated[float, Meta(ge=0, le=36_000)] = 0
    reconcile_seconds: Seconds = 5
    resend_after_hours: Annotated[float, Meta(gt=0, le=8760)] = 24

    definitions_poll_seconds: Seconds = 0.25
    gauge_seconds: Seconds = 10
    mismatch_seconds: Seconds = 30
    analysis_seconds: Seconds = 60
    event_retention_days: Annotated[int, Meta(ge=0, le=36_500)] = 0
    start_timeout_seconds: Seconds = 10
    stop_timeout_seconds: Seconds = 20

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "console"] = "auto"
    access_log: bool = True

    def __post_init__(self) -> None:
        force_setattr(self, "root_path", self.root_path.rstrip("/"))
        for name in ("trusted_gateways", "trusted_proxies"):
            try:
                list(map(ip_network, getattr(self, name)))
            except ValueError as error:
                raise Misconfigured(f"{PREFIX}{name.upper()} must be networks: {error}") from None
        if self.user_jwks_url and not (self.user_token_issuer and self.user_token_audience):
            raise Misconfigured(
                f"{PREFIX}USER_JWKS_URL needs {PREFIX}USER_TOKEN_ISSUER and "
                f"{PREFIX}USER_TOKEN_AUDIENCE, or it would accept tokens of other apps"
            )
        if (self.user_token_issuer or self.user_token_audience) and not self.user_jwks_url:
            raise Misconfigured(
                f"{PREFIX}USER_TOKEN_ISSUER and {PREFIX}USER_TOKEN_AUDIENCE describe the tokens of "
                f"an identity provider, so they need {PREFIX}USER_JWKS_URL"
            )
        owners: dict[str, str] = {}
        for name, tokens in self.tokens.items():
            for token in tokens:
                owner = owners.setdefault(token.partition(":")[2], name)
                if owner != name:
                    raise Misconfigured(
                        f"{PREFIX}{owner.upper()} and {PREFIX}{name.upper()} share a secret; "
                        "give each kind of caller its own"
                    )

    @property
    def tokens(self) -> dict[str, tuple[str, ...]]:
        names = ("admin_tokens", "client_tokens", "gateway_tokens", "viewer_tokens", "public_keys")
        return {name: getattr(self, name) for name in (*names, "user_token_secrets")}

    @property
    def takes_user_tokens(self) -> bool:
        return bool(self.user_token_secrets or self.user_jwks_url)

    @property
    def is_open(self) -> bool:
        """Nobody has to prove who they are, so only this machine may call."""
        return not (any(self.tokens.values()) or self.trusted_gateways or self.user_jwks_url)


class ClientSettings(Struct, frozen=True):
    url: HttpUrl = "http://127.0.0.1:8000"
    token: HeaderText | None = None


def wants_otlp(environ: Mapping[str, str]) -> bool:
    if environ.get("OTEL_SDK_DISABLED", "").lower() == "true":
        return False
    exporters = environ.get("OTEL_METRICS_EXPORTER", "")
    if exporters:
        return "otlp" in exporters.replace(" ", "").split(",")
    names = ("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT")
    return any(environ.get(name) for name in names)


def names_of(shape: type[Struct]) -> list[str]:
    return [PREFIX + name.upper() for name in shape.__struct_fields__]


def read_settings(shape: type[S], environ: Mapping[str, str]) -> S:
    """An empty variable counts as unset. A bad value is named but not shown: it may be a secret."""
    values, faults = {}, []
    for name, field in zip(names_of(shape), msgspec.structs.fields(shape), strict=True):
        if not environ.get(name, "").strip() and name in OLDER_NAMES:
            name = OLDER_NAMES[name]
        written = environ.get(name, "").strip()
        if written:
            try:
                values[field.name] = _convert(written, field.type)
            except (msgspec.ValidationError, UnicodeError) as error:
                faults.append(f"{name} must be {_expected(field.type, error)}")
        elif field.required:
            faults.append(f"{name} must be set")
    if faults:
        raise Misconfigured("; ".join(faults))
    return shape(**values)


def _convert(written: str, kind: Any) -> Any:
    if get_origin(kind) is tuple:
        parts = [part.strip() for part in written.split(",")]
        return msgspec.convert([part for part in parts if part] or [""], kind, strict=False)
    if kind is bool:
        written = _BOOLEANS.get(written.lower(), written)
    elif get_origin(kind) is Literal:
        written = written if written in get_args(kind) else written.lower()
    return msgspec.convert(written, kind, strict=False)


def _expected(kind: Any, error: Exception) -> str:
    if get_origin(kind) is Literal:
        return "one of " + ", ".join(get_args(kind))
    if isinstance(kind, Meta) and kind.title:
        return kind.title
    for part in get_args(kind):
        described = _expected(part, Exception())
        if described:
            return described
    words = {"int": "a whole number", "float": "a number", "bool": "true or false"}
    message = re.sub(r"`(\w+)`", lambda m: words.get(m[1], m[1]), str(error).split(", got")[0])
    return message.removeprefix("Expected ")

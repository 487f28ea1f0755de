"""Which adapter fills each slot. Built-in ones are found as a stranger's are: by entry point."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from dishka import Provider

from domain.errors import Misconfigured
from entrypoints.bootstrap.settings import PREFIX

NONE = "none"
DEFAULTS = {
    "store": "postgres",
    "events": "postgres",
    "cache": "memory",
    "queue": "postgres",
    "graph": "postgres",
    "history": NONE,
    "stream": NONE,
    "codec": "json",
    "flag": "static",
}
# Setting one of these addresses chooses its adapter.
ADDRESSES = {
    "store": ("postgres", ("DATABASE_URL",)),
    "events": ("clickhouse", ("CLICKHOUSE_URL",)),
    "cache": ("valkey", ("VALKEY_URL",)),
    "queue": ("sqs", ("SQS_QUEUE_URL",)),
    "graph": ("neo4j", ("NEO4J_URL",)),
    "history": ("http", ("HISTORY_URL",)),
    "stream": ("kafka", ("KAFKA_BROKERS", "KAFKA_RECEIPTS_BROKERS", "KAFKA_FACTOIDS_BROKERS")),
    "flag": ("ofrep", ("FLAG_URL",)),
}
# Each look reads the metadata of every installed package.
_all_entry_points = cache(entry_points)
_REQUIRED_MEMBER = {"settings": "__struct_fields__", "schema": "migrate", "health_check": "check"}


def setting_of(slot: str) -> str:
    return f"{PREFIX}ADAPTER_{slot.upper()}"


def installed(slot: str) -> dict[str, EntryPoint]:
    return {point.name: point for point in _all_entry_points().select(group=f"sortition.{slot}")}


def choose(environ: Mapping[str, str]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for slot, default in DEFAULTS.items():
        addressed, addresses = ADDRESSES.get(slot, (default, ()))
        name = environ.get(setting_of(slot), "").strip()
        if name:
            choices = [*installed(slot), *([NONE] if default == NONE or slot == "events" else [])]
            if name not in choices:
                raise Misconfigured(
                    f"{setting_of(slot)} is {name!r}, which is not installed; "
                    f"choose one of {', '.join(sorted(choices))}"
                )
        elif any(environ.get(PREFIX + address, "").strip() for address in addresses):
            name = addressed
        elif default == "postgres" and chosen.get("store") == "memory":
            name = "memory"
        elif slot == "events" and chosen["store"] != "postgres":
            name = NONE  # Whoever brings their own store may have no PostgreSQL.
        chosen[slot] = name or default
    return chosen


class Adapters:
    """Choose the adapter of each slot, and load its provider."""

    def __init__(self, environ: Mapping[str, str]) -> None:
        self.names = choose(environ)
        self.providers = {slot: _load(slot, n) for slot, n in self.names.items() if n != NONE}

    def declared(self, slot: str, attribute: str) -> type[Any] | None:
        """The type that the slot's provider names there, unless it means something else by it."""
        named = getattr(self.providers.get(slot), attribute, None)
        return (
            named
            if isinstance(named, type) and hasattr(named, _REQUIRED_MEMBER[attribute])
            else None
        )


def _load(slot: str, name: str) -> Provider:
    """Only now is the adapter's driver imported."""
    try:
        provider = installed(slot)[name].load()()
    except Exception as error:
        hint = "; in the clone, run pip install '.[clickhouse]'" * (name == "clickhouse")
        message = f"the {slot} adapter {name!r} cannot be loaded: {error!r}{hint}"
        raise Misconfigured(message) from error
    if not isinstance(provider, Provider):
        raise Misconfigured(f"the {slot} adapter {name!r} is not a dishka Provider")
    return provider

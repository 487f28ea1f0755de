"""Clients for an app's own tests. They serve fixed variants, and need no server."""

from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from sortition_client.async_client import AsyncSortition
from sortition_client.cache import Answer
from sortition_client.client import Sortition
from sortition_client.contexts import Context
from sortition_client.mistakes import Mistakes
from sortition_client.outbox import Kind
from sortition_client.recent import Recent


class FakeSortition(Sortition):
    """Give every unit the variant in `variants`, and the value in `values`, by experiment.

    Each flag in `flags` has that value, and no exposure.
    What the app records is kept in `exposures`, `events` and `links`.
    """

    def __init__(
        self,
        variants: Mapping[str, str] | None = None,
        values: Mapping[str, Any] | None = None,
        flags: Mapping[str, Any] | None = None,
    ) -> None:
        self.variants = dict(variants or {})
        self.values = dict(values or {})
        self.flags = dict(flags or {})
        self.exposures: list[dict[str, Any]] = []
        self.events: list[dict[str, Any]] = []
        self.links: dict[str, str] = {}
        self._timeout = 1
        self._attributes = None
        self._mistakes = Mistakes()
        self._exposed = Recent(1_000_000)

    def flush(self, timeout: float | None = None) -> bool:
        return True

    def close(self, timeout: float | None = None) -> None:
        pass

    def _start_read(self, experiment: str, unit_id: object, context: Context | None) -> Answer:
        if experiment in self.flags:
            return Answer("STATIC", "default", self.flags[experiment])
        if experiment not in self.variants and experiment not in self.values:
            return Answer("NOT_FOUND")
        variant = self.variants.get(experiment, "fixed")
        return Answer("SPLIT", variant, self.values.get(experiment, variant))

    def _start_prefetch(self, unit_id: object, context: Context | None) -> Future[bool]:
        return _succeeded()

    def _start_identify(self, anonymous_id: str, unit_id: object) -> Future[bool]:
        self.links[anonymous_id] = str(unit_id)
        return _succeeded()

    def _add(
        self, kind: Kind, unit_id: object, fields: Mapping[str, Any], experiment: str | None = None
    ) -> bool:
        recorded = self.exposures if kind == "exposures" else self.events
        recorded.append({"unit_id": str(unit_id), **fields})
        return True

    def _may_wait_for_delivery(self) -> bool:
        return False

    def _after_any_fork(self) -> None:
        pass


class FakeAsyncSortition(AsyncSortition):
    """This is `FakeSortition` with awaitable methods."""

    def __init__(
        self,
        variants: Mapping[str, str] | None = None,
        values: Mapping[str, Any] | None = None,
        flags: Mapping[str, Any] | None = None,
    ) -> None:
        self._client = fake = FakeSortition(variants, values, flags)
        self.variants, self.values, self.flags = fake.variants, fake.values, fake.flags
        self.exposures, self.events, self.links = fake.exposures, fake.events, fake.links


def _succeeded() -> Future[bool]:
    done: Future[bool] = Future()
    done.set_result(True)
    return done

"""The `events` slot: tracked events, and the sums over them."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime
from typing import Protocol

from domain.analysis.query import AggregateQuery, Sums, UnitRow
from domain.measurement.tracked import Event, EventName


class TrackedEvents(Protocol):
    """Store tracked events, and sum them into the metrics of an analysis."""

    async def add(self, events: Sequence[Event]) -> None:
        """Commit the events. From then on each identity counts once, as its `winning_copy`."""

    async def names(self, limit: int) -> list[EventName]:
        """Return the commonest event names, in order of name.

        `last_seen_at` is the latest `occurred_at`.
        """

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        """Return one unit's latest events, the latest first."""

    async def sums(self, question: AggregateQuery) -> list[Sums]:
        """Sum the exposed units' events, and return one `Sums` for each measure of the query.

        The store's `Cohorts` has the units, for an adapter that cannot read them where they are.
        """

    def units(self, question: AggregateQuery) -> AsyncIterator[list[UnitRow]]:
        """Yield in pages each unit that `sums` would count, with its figures."""


class SumsOverTime(Protocol):
    """Sum the metrics as they stood at many times, in one pass over the events.

    It is optional. Without it, each point of a chart costs a whole analysis."""

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        """Give for each of these rising times what `TrackedEvents.sums` gives for `query.as_of` it.

        Only what an estimate reads is needed: the cells without segments, each with its `moments`,
        its `histogram`, and the `with_baseline` and `unordered` of its diagnostics."""


class ExtendedMetrics(Protocol):
    """Vouch that this slot's other ports read every field of a measure that `is_extended`.

    It is optional. Without it, a quantile gets an error, and so does a metric with
    `value_property`, `subtract`, `currency` or `after_days`. An adapter that was written before
    those fields would ignore them, and give wrong numbers.
    """

    async def check_query(self, query: AggregateQuery) -> None:
        """Raise `Unusable` if the adapter would ignore any field of the query's measures."""


class ExpiringEvents(Protocol):
    """Delete old events.

    It is optional. Without it, events are kept for ever.
    """

    async def expire(self, before: datetime) -> None:
        """Delete the events that occurred earlier, without holding up those that arrive."""


class EventCatalog(Protocol):
    """List the names of events cheaply.

    It is optional. Without it, names come from `TrackedEvents.names`, which counts every event.
    """

    async def distinct_names(self, limit: int) -> list[str]:
        """Return the first names of events in order, without reading through the events."""


class RankedEventNames(Protocol):
    """List the names of events, with those that matter first.

    It is optional. Without it, names that devices make up can crowd the others out of a list.
    """

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        """Return names as `TrackedEvents.names` does, but chosen and ordered by rank.

        The wanted ones that have been seen come first, then those with more events from backends,
        then the commoner ones.
        """


class ActiveUnits(Protocol):
    """Sum the events of all recently active units, to plan an experiment's size.

    It is optional. Without it, a plan needs given figures or an earlier experiment.
    """

    async def sums_of_active(self, question: AggregateQuery) -> list[Sums]:
        """Sum as `TrackedEvents.sums` does, for every id that was active in the query's scope.

        An id is active if it has any event from the scope's `since` to its `until`. It counts as
        exposed at the first of those, to the query's one variant.
        """

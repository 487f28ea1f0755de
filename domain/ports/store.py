"""The `store` slot: the record. Whatever a method has returned from is committed."""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from typing import Protocol

from domain.analysis.aggregates import Aggregates, DailyExposures, ExposureScope, UnitCount
from domain.assignment.entry import Assignment
from domain.enrollment.states import Enrollment, State, Switch
from domain.experiments.experiment import AuditEntry, Change, Experiment
from domain.measurement.events import AddedConversions, Conversion, Exposure, Totals

Decide = Callable[[Sequence[Experiment]], Sequence[Change]]


class ExperimentStore(Protocol):
    async def version(self) -> str:
        """A cheap token that differs after any change to any experiment."""

    async def load(self) -> list[Experiment]:
        """Every experiment, as of one moment, in order of name."""

    async def edit(self, decide: Decide) -> Sequence[Change]:
        """Show `decide` every experiment and commit its changes, with no other edit between."""

    async def audit(self, experiment_id: str) -> list[AuditEntry]:
        """The entries of one experiment, oldest first."""


class KeyOrder(Protocol):
    """Say that the `ExperimentStore` keeps the order of a config's keys. It is optional."""

    def keeps_key_order(self) -> bool:
        """Whether configs come back with their keys as written, in audit entries too.

        Only then is a new order a change. Otherwise every `apply` would seem to make one.
        """


class AssignmentStore(Protocol):
    async def find(self, unit_id: str, experiment_ids: Sequence[str]) -> list[Assignment]:
        """The unit's assignments in those of the experiments where it has one."""

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        """Commit those that are new. Return what is stored for each: the first writer wins."""


class EnrollmentStore(Protocol):
    async def find(self, user_ids: Sequence[str]) -> list[Enrollment]:
        """The enrollments of those users who have one."""

    async def claim(self, proposed: Enrollment) -> Enrollment | None:
        """Commit it if the user is new and enrollment is open. Return what is stored, if any."""

    async def add(self, enrollments: Sequence[Enrollment]) -> int:
        """Commit those of new users, even if enrollment is closed. Return how many."""

    async def swap(self, changes: Sequence[tuple[Enrollment, Enrollment]]) -> list[Enrollment]:
        """Replace each first by its second, if it is still what is stored. Return those put in."""

    async def remove(self, enrollment: Enrollment) -> bool:
        """Delete it, if it is still what is stored."""

    async def page(
        self, state: State, after: str, limit: int, changed_before: datetime | None = None
    ) -> list[Enrollment]:
        """Enrollments in a state, in order of user id, starting after the given one."""

    async def counts(self) -> dict[State, int]:
        """How many users are in each state that has any."""

    async def oldest_request(self, states: Collection[State]) -> datetime | None:
        """The earliest `requested_at` among enrollments in these states."""

    async def switch(self) -> Switch:
        """As it was last set. In a new store, enrollment is open and there is no sweep."""

    async def set_switch(self, *, open: bool | None = None, sweeping: bool | None = None) -> None:
        """Change what is given. Once it has closed enrollment, no claim succeeds."""


class EventStore(Protocol):
    async def add_exposures(self, experiment_id: str, exposures: Sequence[Exposure]) -> int:
        """Commit all or none, as `events.seen_again` says. Return how many units are new."""

    async def add_conversions(self, experiment_id: str, conversions: Sequence[Conversion]) -> int:
        """Commit all or none, within `events.check_metric_limit`. The first of a key wins.
        Return how many are new."""

    async def totals(self, experiment_id: str) -> Totals:
        """All that is stored for the experiment, whether or not it counts in results."""

    async def units(self, scope: ExposureScope) -> list[UnitCount]:
        """The exposed units in scope, for each period and variant that has any."""

    async def aggregates(self, scope: ExposureScope) -> Aggregates:
        """The units and conversions in scope, and counts of those left out, as of one moment."""

    async def daily_exposures(self, scope: ExposureScope) -> list[DailyExposures]:
        """First exposures by day in UTC, in order of day."""


class ConversionStore(Protocol):
    """Optional. Without it, conversions go to `EventStore.add_conversions`, whoever sent them."""

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        """Commit all or none, as `use_key` says, to where the `EventStore` counts them.

        A backend's are within `check_metric_limit`. A device's are all of one unit, and within
        `check_device_metric_limit`.
        """

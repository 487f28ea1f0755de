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
    """Keep the definitions of experiments, and their audit log."""

    async def version(self) -> str:
        """Return a cheap token that differs after any change to any experiment."""

    async def load(self) -> list[Experiment]:
        """Return every experiment, as of one moment, in order of name."""

    async def edit(self, decide: Decide) -> Sequence[Change]:
        """Show `decide` every experiment and commit its changes, with no other edit between."""

    async def audit(self, experiment_id: str) -> list[AuditEntry]:
        """Return the audit entries of one experiment, oldest first."""


class KeyOrder(Protocol):
    """Say that the `ExperimentStore` keeps the order of a config's keys. It is optional."""

    def keeps_key_order(self) -> bool:
        """Say whether configs come back with their keys as written, in audit entries too.

        Only then is a new order a change. Otherwise every `apply` would seem to make one.
        """


class AssignmentStore(Protocol):
    """Keep each unit's variant in each experiment, which never changes."""

    async def find(self, unit_id: str, experiment_ids: Sequence[str]) -> list[Assignment]:
        """Return the unit's assignments in those of the experiments where it has one."""

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        """Commit the new assignments, and return what is stored for each: the first one wins."""


class EnrollmentStore(Protocol):
    """Keep each user's enrollment, and the switch that opens and closes enrollment."""

    async def find(self, user_ids: Sequence[str]) -> list[Enrollment]:
        """Return the enrollments of those users who have one."""

    async def claim(self, proposed: Enrollment) -> Enrollment | None:
        """Commit the enrollment if the user is new and enrollment is open.

        Return the user's stored enrollment, if there is one.
        """

    async def add(self, enrollments: Sequence[Enrollment]) -> int:
        """Commit the enrollments of new users, even if enrollment is closed. Return how many."""

    async def swap(self, changes: Sequence[tuple[Enrollment, Enrollment]]) -> list[Enrollment]:
        """Replace the first of each pair by the second, if the first is still what is stored.

        Return the enrollments that were put in.
        """

    async def remove(self, enrollment: Enrollment) -> bool:
        """Delete the enrollment if it is still what is stored, and return whether it was."""

    async def page(
        self, state: State, after: str, limit: int, changed_before: datetime | None = None
    ) -> list[Enrollment]:
        """Return enrollments in a state, in order of user id, starting after the given id."""

    async def counts(self) -> dict[State, int]:
        """Count the users in each state that has any."""

    async def oldest_request(self, states: Collection[State]) -> datetime | None:
        """Return the earliest `requested_at` among enrollments in these states."""

    async def switch(self) -> Switch:
        """Return the switch as it was last set. A new store's is open, with no sweep."""

    async def set_switch(self, *, open: bool | None = None, sweeping: bool | None = None) -> None:
        """Change the given parts of the switch. Once enrollment is closed, no claim succeeds."""


class EventStore(Protocol):
    """Store each experiment's exposures and conversions, and count them.

    Tracked events are not here, but in `TrackedEvents`.
    """

    async def add_exposures(self, experiment_id: str, exposures: Sequence[Exposure]) -> int:
        """Commit all the exposures or none, as `seen_again` says. Return how many units are new."""

    async def add_conversions(self, experiment_id: str, conversions: Sequence[Conversion]) -> int:
        """Commit all the conversions or none, and return how many are new.

        They must be within `check_metric_limit`. The first of an idempotency key wins.
        """

    async def totals(self, experiment_id: str) -> Totals:
        """Count all that is stored for the experiment, whether or not it counts in results."""

    async def units(self, scope: ExposureScope) -> list[UnitCount]:
        """Count the exposed units in scope, for each period and variant that has any."""

    async def aggregates(self, scope: ExposureScope) -> Aggregates:
        """Sum the units and conversions in scope, and count those left out, as of one moment."""

    async def daily_exposures(self, scope: ExposureScope) -> list[DailyExposures]:
        """Count first exposures by day in UTC, in order of day."""


class ConversionStore(Protocol):
    """Store conversions so that a device cannot use up another sender's keys or names.

    It is optional. Without it, conversions go to `EventStore.add_conversions`, whoever sent them.
    """

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        """Commit all or none, as `use_key` says, to where the `EventStore` counts them.

        A backend's are within `check_metric_limit`. A device's are all of one unit, and within
        `check_device_metric_limit`.
        """

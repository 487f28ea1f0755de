"""What an entrypoint gives the use cases that take events: a batch that can read itself.

A batch cannot come as domain values. What its items mean depends on the experiment's variants and
on the time, which the use case loads, and it is read again if the definitions were out of date.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Protocol

from msgspec import Struct

from domain.assignment.entry import CompiledExperiment
from domain.errors import Fault
from domain.experiments.experiment import Variant
from domain.measurement.events import Conversion, Exposure
from domain.measurement.senders import AnyDevice, SendersClock
from domain.measurement.tracked import Event

# Finds an experiment by its name or id, or raises `Invalid` if the sender cannot use it.
FindExperiment = Callable[[str], CompiledExperiment]
ExposuresByExperiment = Mapping[CompiledExperiment, list[Exposure]]


class Remarks(Struct, gc=False):
    """The first fault of each bad item, and notices of what was left out of the good ones."""

    rejected: list[Fault] = []
    notices: list[Fault] = []


class Login(Struct, frozen=True, gc=False):
    """A link that an item of a batch asks for. `field` is the path of its anonymous id."""

    anonymous_id: str
    unit_id: str
    at: datetime | None
    field: str


class BatchReader(Protocol):
    """Say what is known of a batch before it is read. `sent_at` is by the sender's clock."""

    sent_at: datetime | None

    def unit_ids(self) -> set[object]:
        """Return the unit ids that the items name, unchecked."""


class ExposureReader(BatchReader, Protocol):
    """Read a batch of exposures to one experiment."""

    def to_exposures(self, variants: Sequence[Variant], clock: SendersClock) -> list[Exposure]:
        """Return every exposure, or raise `Invalid` with the faults of the bad ones."""


class ConversionReader(BatchReader, Protocol):
    """Read a batch of one experiment's conversions."""

    def to_conversions(self, clock: SendersClock) -> list[Conversion]:
        """Return every conversion, or raise `Invalid` with the faults of the bad ones."""


class TrackedReader(BatchReader, Protocol):
    """Read a batch of events and exposures, in which a bad item holds up no other.

    An item of a device is bad unless it passes `senders.check_item`.
    """

    @property
    def is_relayed(self) -> bool:
        """Whether a backend is passing on items that may have started on a device."""

    def to_logins(self, clock: SendersClock) -> tuple[list[Login], Remarks]:
        """Return the good logins, and what the sender should be told. Only a backend has any."""

    def to_exposures(
        self, find: FindExperiment, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[ExposuresByExperiment, Remarks]:
        """Return the good exposures, and what the sender should be told."""

    def to_events(
        self, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[list[Event], Remarks]:
        """Return the good events, and what the sender should be told."""

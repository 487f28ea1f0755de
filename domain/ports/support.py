"""What the use cases need of the process that they run in."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Protocol

Labels = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Instrument:
    """Prometheus shows the name with `_` for `.`. `values` are those of a lone label, if fixed."""

    name: str
    kind: Literal["counter", "gauge", "histogram"]
    help: str
    labels: tuple[str, ...] = ()
    values: tuple[str, ...] = ()

    @property
    def start_at_zero(self) -> list[tuple[str, ...]]:
        if self.kind != "counter":
            return []
        return [(value,) for value in self.values] if self.labels else [()]


class Clock(Protocol):
    """Tell the time and wait, so that tests can set both."""

    def now(self) -> datetime:
        """Return the time in UTC."""

    async def sleep(self, seconds: float) -> None:
        """Return once `now` has moved on by that much."""


class Telemetry(Protocol):
    """Record the instruments' values. No method waits or fails."""

    def count(self, metric: Instrument, labels: Labels = (), amount: int = 1) -> None:
        """Add to a counter."""

    def observe(self, metric: Instrument, labels: Labels, seconds: float) -> None:
        """Add a duration to a histogram."""

    def gauge(self, metric: Instrument, values: dict[Labels, float]) -> None:
        """Replace all of the gauge's series."""

"""What the use cases need of the process that they run in."""

from datetime import datetime
from typing import Protocol

from domain.metrics import Metric

Labels = tuple[str, ...]


class Clock(Protocol):
    def now(self) -> datetime:
        """In UTC."""

    async def sleep(self, seconds: float) -> None:
        """Return once `now` has moved on by that much."""


class Telemetry(Protocol):
    def count(self, metric: Metric, labels: Labels = (), amount: int = 1) -> None:
        """Add to a counter. Like the other two, it neither waits nor fails."""

    def observe(self, metric: Metric, labels: Labels, seconds: float) -> None:
        """Add a duration to a histogram."""

    def gauge(self, metric: Metric, values: dict[Labels, float]) -> None:
        """Replace all of the gauge's series."""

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


class Distributions(Protocol):
    def t_tail(self, t: float, freedom: float) -> float:
        """P(T > t)."""

    def t_quantile(self, probability: float, freedom: float) -> float:
        """The t for which P(T <= t) is that probability."""

    def chi_squared_tail(self, statistic: float, freedom: int) -> float:
        """P(X > statistic)."""

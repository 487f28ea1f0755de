"""What the use cases need of the process that they run in."""

from datetime import datetime
from typing import Protocol

from domain.metrics import Metric

Labels = tuple[str, ...]


class Clock(Protocol):
    def now(self) -> datetime:
        """In UTC."""

    async def sleep(self, seconds: float) -> None: ...


class Telemetry(Protocol):
    def count(self, metric: Metric, labels: Labels = (), amount: int = 1) -> None: ...

    def observe(self, metric: Metric, labels: Labels, seconds: float) -> None: ...

    def gauge(self, metric: Metric, values: dict[Labels, float]) -> None:
        """Replace all of the gauge's series."""


class Distributions(Protocol):
    def t_tail(self, t: float, freedom: float) -> float:
        """P(T > t)."""

    def t_quantile(self, probability: float, freedom: float) -> float: ...

    def chi_squared_tail(self, statistic: float, freedom: int) -> float: ...

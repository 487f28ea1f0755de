"""The distributions that comparisons need, which the process provides."""

from typing import Protocol


class Distributions(Protocol):
    def t_tail(self, t: float, freedom: float) -> float:
        """P(T > t)."""

    def t_quantile(self, probability: float, freedom: float) -> float:
        """The t for which P(T <= t) is that probability."""

    def chi_squared_tail(self, statistic: float, freedom: int) -> float:
        """P(X > statistic)."""

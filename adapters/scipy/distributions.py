from typing import Any


def _special() -> Any:
    """Imported on first use: scipy takes time and memory that assignment never needs."""
    from scipy import special

    return special


class ScipyDistributions:
    def t_tail(self, t: float, freedom: float) -> float:
        return float(_special().stdtr(freedom, -t))

    def t_quantile(self, probability: float, freedom: float) -> float:
        return float(_special().stdtrit(freedom, probability))

    def chi_squared_tail(self, statistic: float, freedom: int) -> float:
        return float(_special().chdtrc(freedom, statistic))

"""How much evidence one look at an experiment needs."""

from math import sqrt
from statistics import NormalDist

from msgspec import Struct

from domain.analysis.direction import ALPHA, TUNED_FOR_UNITS, Direction, direction_of, sequential_z
from domain.analysis.estimate import Estimate
from domain.measurement.metric import Better, gain_sign

# A plan splits the 5% between all the early looks and the final one.
EARLY_ALPHA = 0.01
FINAL_ALPHA = 0.04


class Look(Struct, frozen=True):
    """At one variant and the control. `planned_units` are those of these two arms.

    A final look with no plan is the only one, and has all of the 5%."""

    treatments: int = 1
    planned_units: float | None = None
    is_final: bool = False

    def z(self, units: int, shared_by: int = 1) -> float:
        """`shared_by` comparisons of its kind share the chance of an error."""
        return self._z(units, shared_by, self.planned_units or TUNED_FOR_UNITS)

    def z_for(self, found: Estimate, better: Better, shared_by: int = 1) -> float:
        """The z that judges this estimate. Harm must show early, however large the plan is."""
        z = self.z(found.units, shared_by)
        for_harm = self._z(found.units, shared_by, TUNED_FOR_UNITS)
        harm = -gain_sign(better) * found.difference
        return for_harm if harm > min(z, for_harm) * sqrt(found.variance) else z

    def direction(
        self, found: Estimate, better: Better = "higher", shared_by: int = 1
    ) -> Direction:
        z = self.z_for(found, better, shared_by)
        otherwise: Direction = "inconclusive" if self.is_final else "too_early"
        return direction_of(found, z, self.treatments * shared_by, better, unless_pooled=otherwise)

    def _z(self, units: int, shared_by: int, tuned_for: float) -> float:
        planned_alpha = FINAL_ALPHA if self.is_final else EARLY_ALPHA
        alpha = (planned_alpha if self.planned_units else ALPHA) / (self.treatments * shared_by)
        if self.is_final:
            return -NormalDist().inv_cdf(alpha / 2)
        return sequential_z(units, alpha, tuned_for)

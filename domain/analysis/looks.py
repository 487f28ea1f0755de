"""How much evidence one look at an experiment needs."""

from statistics import NormalDist

from msgspec import Struct

from domain.analysis.direction import ALPHA, TUNED_FOR_UNITS, Direction, direction_of, sequential_z
from domain.analysis.estimate import Estimate

# A plan splits the 5% between all the early looks and the final one.
EARLY_ALPHA = 0.01
FINAL_ALPHA = 0.04


class Look(Struct, frozen=True):
    """At one variant and the control. `planned_units` are those of these two arms."""

    treatments: int = 1
    planned_units: float | None = None
    is_final: bool = False

    def z(self, units: int, shared_by: int = 1) -> float:
        """`shared_by` comparisons of its kind share the chance of an error."""
        comparisons = self.treatments * shared_by
        if self.is_final:
            return -NormalDist().inv_cdf(FINAL_ALPHA / comparisons / 2)
        alpha = EARLY_ALPHA if self.planned_units else ALPHA
        return sequential_z(units, alpha / comparisons, self.tuned_for)

    def direction(self, found: Estimate, shared_by: int = 1) -> Direction:
        z = self.z(found.units, shared_by)
        otherwise: Direction = "inconclusive" if self.is_final else "too_early"
        return direction_of(found, z, self.treatments * shared_by, unless_pooled=otherwise)

    @property
    def tuned_for(self) -> float:
        return self.planned_units or TUNED_FOR_UNITS

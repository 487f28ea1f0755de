"""Say why a unit gets what it gets in one experiment."""

from msgspec.structs import replace

from application.assignment.sticky import StickyAssignments
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain.assignment.entry import RequestedUnit
from domain.assignment.explanation import Explanation, explain
from domain.ports import Clock


class ExplainEntry:
    """Say which entry rule decides for a unit in an experiment, and store nothing."""

    def __init__(
        self,
        definitions: Definitions,
        sticky: StickyAssignments,
        erased: ErasureGuard,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._sticky = sticky
        self._erased = erased
        self._clock = clock

    async def __call__(self, key: str, unit: RequestedUnit) -> Explanation:
        compiled = await self._definitions.current(key)
        stored = await self._sticky.find(unit.id, [compiled])
        variant_id = stored[compiled.id].variant_id if stored else None
        found = explain(compiled, unit.type, unit.id, unit.context, self._clock.now(), variant_id)
        if unit.id in self._erased and compiled.definition.unit_type in self._erased.unit_types:
            why = "The user was erased, and so gets no variant."
            return replace(
                found, rule="targeting", why=why, variant_name=None, reason="not_targeted"
            )
        return found

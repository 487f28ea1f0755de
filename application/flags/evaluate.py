"""Give a unit the values of flags, from this process's memory alone."""

from application.experiments.definitions import Definitions
from application.flags.reads import FlagReads
from domain.assignment.entry import RequestedUnit, Skipped
from domain.flags.evaluation import CompiledFlag, FlagValue
from domain.measurement.senders import AnyDevice


class EvaluateFlags:
    """Evaluate flags without the store or the cache, and note that they were read."""

    def __init__(self, definitions: Definitions, reads: FlagReads) -> None:
        self._definitions = definitions
        self._reads = reads

    def find(self, name: str) -> CompiledFlag | None:
        """Return the flag that is served under this name, if there is one.

        An earlier release or another tool can give an experiment a flag's name. The experiment
        then has it, so that no unit loses its variant.
        """
        return None if name in self._definitions.by_name else self._definitions.flags.get(name)

    def one(
        self, flag: CompiledFlag, unit: RequestedUnit, device: AnyDevice | None = None
    ) -> FlagValue | Skipped:
        """Evaluate one flag, whatever its unit type."""
        definition = flag.definition
        if device:
            device.check_asks_for(unit.id)
            if not device.reaches(definition):
                return Skipped(flag.name, "not_found")
            device.check_unit_type(definition.unit_type)
        self._reads.note(flag.name)
        if definition.archived:
            return Skipped(flag.name, "not_active")
        return flag.evaluate(unit.id, unit.context)

    def all(self, unit: RequestedUnit, device: AnyDevice | None = None) -> list[FlagValue]:
        """Evaluate every flag of the unit's type that is not archived, in order of name."""
        unit_type, experiments = unit.type or "user", self._definitions.by_name
        if device:
            device.check_asks_for(unit.id)
            device.check_unit_type(unit_type)
        answers = [
            flag.evaluate(unit.id, unit.context)
            for name, flag in self._definitions.flags.items()
            if flag.definition.unit_type == unit_type
            and not flag.definition.archived
            and name not in experiments
            and (device is None or device.reaches(flag.definition))
        ]
        self._reads.note_all([answer.flag_name for answer in answers])
        return answers

"""What a caller is shown of an experiment. A viewer sees no unit's id."""

from domain.experiments import listed_units
from domain.experiments.experiment import AuditEntry, Definition
from entrypoints.http.callers import Caller


def definition_for(caller: Caller, definition: Definition) -> tuple[Definition, list[str]]:
    """With the names of the fields from which ids were left out."""
    if not caller.is_viewer:
        return definition, []
    shown = listed_units.definition_without(definition, _every)
    fields = listed_units.FIELDS
    return shown, [name for name in fields if getattr(shown, name) != getattr(definition, name)]


def audit_for(caller: Caller, entries: list[AuditEntry]) -> list[AuditEntry]:
    return [listed_units.entry_without(e, _every) for e in entries] if caller.is_viewer else entries


def _every(_unit_id: str) -> bool:
    return True

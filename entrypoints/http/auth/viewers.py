"""What a caller is shown of an experiment or a flag. A viewer sees no unit's id."""

from functools import partial

from msgspec.structs import replace

from domain.analysis.results import Results
from domain.experiments import id_values, listed_units
from domain.experiments.experiment import AuditEntry, Definition
from domain.flags.flag import FlagAuditEntry, FlagDefinition
from domain.flags.listed_units import flag_log_without, flag_without, unit_types_in
from entrypoints.http.auth.callers import Caller


def definition_for(caller: Caller, definition: Definition) -> tuple[Definition, list[str]]:
    """Return the definition as this caller may see it, and the fields whose ids are hidden."""
    if not caller.is_viewer:
        return definition, []
    shown = listed_units.definition_without(definition, listed_units.everyone, definition.unit_type)
    fields = listed_units.FIELDS
    return shown, [name for name in fields if getattr(shown, name) != getattr(definition, name)]


def audit_for(caller: Caller, entries: list[AuditEntry]) -> list[AuditEntry]:
    if not caller.is_viewer:
        return entries
    types = {c.after for entry in entries for c in entry.changes if c.field == "unit_type"}
    for unit_type in types or {"user"}:
        entries = [listed_units.entry_without(e, listed_units.everyone, unit_type) for e in entries]
    return entries


def flag_for(caller: Caller, definition: FlagDefinition) -> tuple[FlagDefinition, list[str]]:
    """Return the flag as this caller may see it, and the fields whose ids are hidden."""
    if not caller.is_viewer:
        return definition, []
    shown = flag_without(definition, listed_units.everyone, [definition.unit_type])
    return shown, ["rules"] if shown != definition else []


def flag_audit_for(caller: Caller, entries: list[FlagAuditEntry]) -> list[FlagAuditEntry]:
    if not caller.is_viewer:
        return entries
    return flag_log_without(entries, listed_units.everyone, unit_types_in(entries))


def results_for(caller: Caller, results: Results, definition: Definition) -> Results:
    """Return the results as this caller may see them: for a viewer, with no segments by id."""
    if not (caller.is_viewer and results.analysis):
        return results
    is_of_ids = partial(id_values.holds_ids, unit_type=definition.unit_type)
    metrics = [
        replace(
            metric, segments=[each for each in metric.segments if not is_of_ids(each.attribute)]
        )
        for metric in results.analysis.metrics
    ]
    return replace(results, analysis=replace(results.analysis, metrics=metrics))

"""From a request to create, patch, apply or delete flags, to the changes to commit."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from domain.errors import MAX_FAULTS_OF_APPLY, Conflict, Fault, Invalid, NotFound, Stale
from domain.experiments.editing import Applied, differences_between, under
from domain.experiments.experiment import Change, Difference
from domain.experiments.listed_units import ErasedIds
from domain.flags.flag import FlagAuditEntry, FlagChange, FlagDefinition, StoredFlag
from domain.flags.listed_units import flag_without
from domain.flags.reader import read_flag
from domain.flags.value_types import type_changes, value_type_of, with_type_evident
from domain.json_values import plain
from domain.measurement.editing import MetricEditor
from domain.measurement.metric import MetricChange

AnyChange = Change | MetricChange | FlagChange

_LEFT_OFF = "left off; set enabled: true, or apply with --resume, to switch it on"


class AppliedFile(NamedTuple):
    """What became of each definition in a file."""

    experiments: list[Applied]
    metrics: list[Applied]
    flags: list[Applied]


def no_such_flag(name: str) -> NotFound:
    return NotFound(f"there is no flag {name!r}")


class FlagEditor(Struct, frozen=True):
    """One person's edit, against all the flags, metrics and experiments that are stored."""

    stored: Mapping[str, StoredFlag]
    of_metrics: MetricEditor

    def create(self, document: object) -> list[FlagChange]:
        definition, faults = read_flag(document)
        if faults:
            raise Invalid(faults)
        if definition.name in self.stored:
            raise Conflict([Fault("name", "is taken by another flag")])
        return self._put(definition)

    def patch(self, name: str, fields: object, revisions: Sequence[int] | None) -> list[FlagChange]:
        current = self._expected(name, revisions)
        if not isinstance(fields, dict):
            raise Invalid([Fault("body", "must be an object")])
        definition, faults = read_flag(plain(current.definition) | fields)
        if fields.get("enabled", True) is None:  # The default would switch it on.
            faults.append(Fault("enabled", "must be true or false"))
        if faults:
            raise Invalid(faults)
        if definition.name != name:
            raise Conflict([Fault("name", "cannot change")])
        return self._put(definition)

    def delete(self, name: str, revisions: Sequence[int] | None) -> list[FlagChange]:
        revision = self._expected(name, revisions).revision + 1
        return [FlagChange(None, self._entry(name, "deleted", revision, ()))]

    def apply(
        self,
        documents: Sequence[Any],
        metrics: Sequence[Any],
        experiments: Sequence[Any],
        resume: bool,
    ) -> tuple[list[AnyChange], AppliedFile]:
        """Create or update all three kinds by name. One error anywhere refuses them all."""
        in_file = (each.get("name") for each in experiments if isinstance(each, dict))
        taken = self._experiment_names() | {name for name in in_file if isinstance(name, str)}
        invalid: list[Fault] = []
        conflicts: list[Fault] = []
        wanted: dict[str, tuple[FlagDefinition, str | None]] = {}
        for index, written in enumerate(documents):
            document, note = self._keeping_state(written, resume)
            definition, faults = read_flag(document)
            if definition.name and definition.name in wanted:
                faults.append(Fault("name", f"{definition.name!r} is defined twice"))
            wanted[definition.name] = definition, note
            invalid += under(f"flags[{index}]", faults)
            if len(invalid) >= MAX_FAULTS_OF_APPLY:
                raise Invalid(invalid)
            if not faults:
                conflicts += under(f"flags[{index}]", self._conflicts(definition, taken))
        try:
            others, of_metrics, of_experiments = self.of_metrics.apply(metrics, experiments, resume)
        except Invalid as error:
            invalid += error.faults
        except Conflict as error:
            conflicts += error.faults
        if invalid:
            raise Invalid(invalid + conflicts)
        if conflicts:
            raise Conflict(conflicts)

        changes: list[AnyChange] = [*others]
        report = []
        for name, (definition, note) in wanted.items():
            made = self._change(definition)
            changes += made
            action: Literal["created", "updated"] = "updated" if name in self.stored else "created"
            differences = made[0].entry.changes if made else ()
            report.append(Applied(name, action if made else "unchanged", differences, note))
        return changes, AppliedFile(of_experiments, of_metrics, report)

    def remove_units(
        self, unit_ids: Collection[str], unit_types: Collection[str]
    ) -> list[AnyChange]:
        """Take these ids out of every flag, metric and experiment."""
        changes: list[AnyChange] = [*self.of_metrics.remove_units(unit_ids, unit_types)]
        for flag in self.stored.values():
            kept = flag_without(flag.definition, ErasedIds(unit_ids), unit_types)
            changes += self._change(kept) if kept != flag.definition else []
        return changes

    def _keeping_state(self, document: Any, resume: bool) -> tuple[Any, str | None]:
        """Keep a flag off or archived as an operator left it, unless the file says otherwise."""
        name = document.get("name") if isinstance(document, dict) else None
        current = self.stored.get(name) if isinstance(name, str) else None
        if current is None:
            return document, None
        if document.get("archived") is None:
            document = document | {"archived": current.definition.archived}
        if document.get("enabled") is None and not (current.definition.enabled or resume):
            return document | {"enabled": False}, _LEFT_OFF
        return document, None

    def _expected(self, name: str, revisions: Sequence[int] | None) -> StoredFlag:
        current = self.stored.get(name)
        if current is None:
            raise no_such_flag(name)
        if revisions is not None and current.revision not in revisions:
            raise Stale(f"{name} has changed: it is now at revision {current.revision}")
        return current

    def _experiment_names(self) -> set[str]:
        return {experiment.name for experiment in self.of_metrics.of_experiments.stored}

    def _conflicts(self, definition: FlagDefinition, experiment_names: set[str]) -> list[Fault]:
        current = self.stored.get(definition.name)
        if current:
            return [*type_changes(current.value_type, definition)]
        if definition.name in experiment_names:
            return [Fault("name", f"is taken by the experiment {definition.name!r}")]
        return []

    def _put(self, definition: FlagDefinition) -> list[FlagChange]:
        conflicts = self._conflicts(definition, self._experiment_names())
        if conflicts:
            raise Conflict(conflicts)
        return self._change(definition)

    def _change(self, definition: FlagDefinition) -> list[FlagChange]:
        current, now = self.stored.get(definition.name), self.of_metrics.of_experiments.now
        definition = with_type_evident(current.value_type, definition) if current else definition
        before = _by_field(current.definition) if current else {}
        differences = tuple(differences_between(before, _by_field(definition)))
        if not differences:
            return []
        flag = StoredFlag(
            definition,
            value_type=current.value_type if current else value_type_of(definition),
            revision=current.revision + 1 if current else 1,
            created_at=current.created_at if current else now,
            updated_at=now,
        )
        action: Literal["created", "updated"] = "updated" if current else "created"
        return [FlagChange(flag, self._entry(flag.name, action, flag.revision, differences))]

    def _entry(
        self,
        name: str,
        action: Literal["created", "updated", "deleted"],
        revision: int,
        differences: tuple[Difference, ...],
    ) -> FlagAuditEntry:
        editor = self.of_metrics.of_experiments
        return FlagAuditEntry(
            name, editor.now, editor.actor, action, revision, differences, editor.why
        )


def _by_field(definition: FlagDefinition) -> dict[str, Any]:
    fields: dict[str, Any] = plain(definition)
    for index, rule in enumerate(fields.pop("rules")):
        fields |= {f"rules[{index}].{name}": value for name, value in rule.items()}
    return fields

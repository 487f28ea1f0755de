"""From a request to create, patch, apply or delete, to the changes to commit."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from domain.errors import MAX_FAULTS_OF_APPLY, Conflict, Fault, Invalid, NotFound, Stale
from domain.experiments.configs import is_config
from domain.experiments.experiment import (
    AuditEntry,
    Change,
    Definition,
    Difference,
    Experiment,
    Lifetime,
)
from domain.experiments.exported import as_exported
from domain.experiments.lifecycle import Neighbours, forbidden_edits, lifetime_with
from domain.experiments.listed_units import ErasedIds, definition_without
from domain.experiments.reader import read_definition
from domain.experiments.rollout_edits import at_first_step, keeping_progress
from domain.identifiers import is_uuid
from domain.json_values import canonical, encode, plain

_NOT_CREATED_AS_COMPLETED = (
    "is only for an experiment that was created as completed; to get a final analysis of one that "
    "runs in Sortition, give it a plan"
)


class Applied(Struct, frozen=True):
    name: str
    action: Literal["created", "updated", "unchanged"]
    changes: tuple[Difference, ...]
    note: str | None = None


def named(experiments: Sequence[Experiment], key: str) -> Experiment:
    """The experiment with this id or name."""
    id_ = key.lower() if is_uuid(key) else None
    for experiment in experiments:
        if experiment.definition.id == id_ if id_ else experiment.definition.name == key:
            return experiment
    raise NotFound(f"there is no experiment {key!r}")


class Editor(Struct, frozen=True):
    """One person's edit, at one time, against all the experiments that are stored.

    `metric_faults` says what is wrong with the metrics that a definition names.
    With `keeps_key_order`, a config whose keys are in another order counts as changed.
    """

    stored: Sequence[Experiment]
    actor: str
    now: datetime
    new_id: Callable[[], str]
    metric_faults: Callable[[Definition], Iterable[Fault]] = lambda _: ()
    why: str | None = None
    keeps_key_order: bool = False
    flag_names: Collection[str] = ()

    def create(self, document: object) -> list[Change]:
        definition, faults = self._read(document, None)
        if faults:
            raise Invalid(faults)
        definition = self._with_ids(definition, None)
        conflicts = list(
            Neighbours.near(definition, (e.definition for e in self.stored)).clashes(definition)
        )
        conflicts += self._clash_with_flag(None, definition)
        if conflicts:
            raise Conflict(conflicts)
        return self._change(None, definition)

    def patch(self, key: str, fields: object, revisions: Sequence[int] | None) -> list[Change]:
        current = self._expected(key, revisions)
        if not isinstance(fields, dict):
            raise Invalid([Fault("body", "must be an object")])
        document = plain(current.definition)
        definition, faults = self._read(document | fields, current)
        # What another tool stored badly must not stand in the way of, say, a pause.
        known = {fault for fault in self._read(document, current)[1] if _root(fault) not in fields}
        faults = [fault for fault in faults if fault not in known]
        if faults:
            raise Invalid(faults)
        given = {name: getattr(definition, name) for name in fields}
        definition = self._with_ids(replace(current.definition, **given), current)

        others = Neighbours.near(
            definition, (e.definition for e in self.stored if e is not current)
        )
        conflicts = {*forbidden_edits(current, definition), *others.clashes(definition)}
        conflicts.update(self._clash_with_flag(current, definition))
        conflicts -= set(forbidden_edits(current, current.definition))
        if conflicts:
            raise Conflict(sorted(conflicts, key=str))
        return self._change(current, definition)

    def delete(self, key: str, revisions: Sequence[int] | None) -> list[Change]:
        current = self._expected(key, revisions)
        if current.definition.status != "draft":
            raise Conflict(
                [Fault("status", "only a draft can be deleted; complete this experiment instead")]
            )
        entry = AuditEntry(current.id, self.now, self.actor, "deleted", current.revision + 1, ())
        return [Change(None, entry)]

    def apply(self, documents: Sequence[Any], resume: bool) -> tuple[list[Change], list[Applied]]:
        """Create or update by name. One fault anywhere refuses them all."""
        by_name = {experiment.name: experiment for experiment in self.stored}
        invalid: list[Fault] = []
        conflicts: list[Fault] = []
        wanted: dict[int, tuple[Definition, str | None]] = {}
        seen = set()
        for index, document in enumerate(documents):
            name = document.get("name") if isinstance(document, dict) else None
            current = by_name.get(name) if isinstance(name, str) else None
            document, note = _keeping_status(document, current, resume)
            definition, faults = self._read(document, current)
            # What another tool stored may break our rules. Leaving it as it is breaks none.
            if faults and current and _says_what_is_stored(document, current.definition):
                definition, faults = current.definition, []
            if definition.name and definition.name in seen:
                faults.append(Fault("name", f"{definition.name!r} is defined twice"))
            seen.add(definition.name)
            invalid += under(f"experiments[{index}]", faults)
            if len(invalid) >= MAX_FAULTS_OF_APPLY:
                raise Invalid(invalid)
            if not faults:
                wanted[index] = self._with_ids(definition, current), note

        final = {name: experiment.definition for name, experiment in by_name.items()}
        final |= {definition.name: definition for definition, _ in wanted.values()}
        others = Neighbours(final.values())
        changes: list[Change] = []
        report = []
        for index, (definition, note) in wanted.items():
            current = by_name.get(definition.name)
            made = self._change(current, definition)
            if made:
                faults = list(forbidden_edits(current, definition)) if current else []
                faults += self._clash_with_flag(current, definition)
                conflicts += under(f"experiments[{index}]", [*faults, *others.clashes(definition)])
                changes += made
                action: Literal["created", "updated"] = "updated" if current else "created"
                report.append(Applied(definition.name, action, made[0].entry.changes, note))
            else:
                report.append(Applied(definition.name, "unchanged", (), note))
        if invalid:
            raise Invalid(invalid + conflicts)
        if conflicts:
            raise Conflict(conflicts)
        return changes, report

    def remove_units(self, unit_ids: Collection[str], unit_types: Collection[str]) -> list[Change]:
        changes = []
        for current in self.stored:
            unit_type = current.definition.unit_type
            theirs = unit_type if unit_type in unit_types else None
            kept = definition_without(current.definition, ErasedIds(unit_ids), theirs)
            changes += self._change(current, kept) if kept != current.definition else []
        return changes

    def note_outside_edits(self) -> list[Change]:
        """Bring lifetimes up to date with what other tools wrote to the tables."""
        changes = []
        for current in self.stored:
            lifetime = lifetime_with(current.lifetime, current.definition, self.now)
            if lifetime != current.lifetime:
                seen = tuple(differences_between(plain(current.lifetime), plain(lifetime)))
                entry = AuditEntry(
                    current.id, self.now, self.actor, "updated", current.revision, seen
                )
                changes.append(Change(replace(current, lifetime=lifetime), entry))
        return changes

    def _read(self, document: object, current: Experiment | None) -> tuple[Definition, list[Fault]]:
        definition, faults = read_definition(document)
        ran_elsewhere = current.ran_elsewhere if current else definition.status == "completed"
        if definition.analysis and definition.analysis.one_look and not ran_elsewhere:
            faults.append(Fault("analysis.one_look", _NOT_CREATED_AS_COMPLETED))
        if definition.analysis and definition.variants:
            named = {fault.field for fault in faults}
            faults += [f for f in self.metric_faults(definition) if f.field not in named]
        return definition, faults

    def _clash_with_flag(self, current: Experiment | None, definition: Definition) -> list[Fault]:
        is_new_name = current is None or current.name != definition.name
        if is_new_name and definition.name in self.flag_names:
            return [Fault("name", f"is taken by the flag {definition.name!r}")]
        return []

    def _expected(self, key: str, revisions: Sequence[int] | None) -> Experiment:
        current = named(self.stored, key)
        if revisions is not None and current.revision not in revisions:
            raise Stale(f"{current.name} has changed: it is now at revision {current.revision}")
        return current

    def _with_ids(self, definition: Definition, current: Experiment | None) -> Definition:
        ids = {v.name: v.id for v in current.definition.variants} if current else {}
        for claimed in definition.variants:
            ids = {name: known for name, known in ids.items() if known != claimed.id}
        return replace(
            definition,
            id=definition.id or (current.id if current else self.new_id()),
            variants=tuple(
                replace(variant, id=variant.id or ids.get(variant.name) or self.new_id())
                for variant in definition.variants
            ),
        )

    def _change(self, current: Experiment | None, definition: Definition) -> list[Change]:
        definition = at_first_step(definition, current, self.now)
        before = _by_field(current.definition) if current else {}
        after = _by_field(definition)
        differences = tuple(differences_between(before, after, self.keeps_key_order))
        if not differences:
            return []
        experiment = Experiment(
            definition,
            revision=current.revision + 1 if current else 1,
            created_at=current.created_at if current else self.now,
            updated_at=self.now,
            lifetime=lifetime_with(
                current.lifetime if current else Lifetime(), definition, self.now
            ),
        )
        action: Literal["created", "updated"] = "updated" if current else "created"
        entry = AuditEntry(
            definition.id, self.now, self.actor, action, experiment.revision, differences, self.why
        )
        return [Change(experiment, entry)]


def _keeping_status(
    document: Any, current: Experiment | None, resume: bool
) -> tuple[Any, str | None]:
    """Keep the status that an operator set, unless the file is told to undo it."""
    if current is None:
        return document, None
    stored = current.definition
    document, note = keeping_progress(document, stored)
    if document.get("status") is None:
        document = {"winner": stored.winner} | document | {"status": stored.status}
    if stored.archived and document["status"] == "completed":
        document = {"archived": True} | document
    if stored.status == "paused" and document["status"] == "active" and not resume:
        return document | {"status": "paused"}, "left paused; apply with --resume to make it active"
    return document, note


def _says_what_is_stored(document: object, stored: Definition) -> bool:
    return document == as_exported(plain(stored))


def _root(fault: Fault) -> str:
    return re.split(r"[.\[]", fault.field)[0]


def under(place: str, faults: Sequence[Fault]) -> list[Fault]:
    return [Fault(place if f.field == "body" else f"{place}.{f.field}", f.error) for f in faults]


def _by_field(definition: Definition) -> dict[str, Any]:
    fields: dict[str, Any] = plain(definition)
    for index, variant in enumerate(fields.pop("variants")):
        fields |= {f"variants[{index}].{name}": value for name, value in variant.items()}
    return fields


def differences_between(
    before: dict[str, Any], after: dict[str, Any], with_key_order: bool = False
) -> Iterator[Difference]:
    for field in before | after:
        written = encode if with_key_order and is_config(field) else canonical
        if written(before.get(field)) != written(after.get(field)):
            yield Difference(field, before.get(field), after.get(field))

"""Experiments for tests of pure code."""

import json
from datetime import UTC, datetime, timedelta
from itertools import count
from uuid import UUID

from adapters.support import json_reading
from domain.assignment.entry import ChosenVariant, CompiledExperiment
from domain.experiments.configs import parse_config
from domain.experiments.editing import Editor

NOW = datetime(2026, 1, 5, 10, tzinfo=UTC)
ID = "550e8400-e29b-41d4-a716-446655440000"


def as_sent(value):
    """As it would be after a trip through HTTP."""
    return json_reading.parse(json.dumps(value).encode())


def variants(*allocations, **fields):
    return [
        {"name": n, "allocation": a, **fields} for n, a in zip("abcd", allocations, strict=False)
    ]


def document(name="x", **fields):
    return {"name": name, "status": "active", "variants": variants(0.5, 0.5)} | fields


class Catalogue:
    """Experiments, edited as the service would. Each edit comes an hour after the last."""

    def __init__(self):
        self.stored = {}
        self.now = NOW
        self._ids = (str(UUID(int=number)) for number in count(1))

    def __getitem__(self, name):
        return next(experiment for experiment in self.stored.values() if experiment.name == name)

    def editor(self):
        self.now += timedelta(hours=1)
        return Editor(list(self.stored.values()), "ada", self.now, lambda: next(self._ids))

    def commit(self, changes):
        self.stored |= {change.experiment.id: change.experiment for change in changes}
        return changes

    def create(self, name="x", **fields):
        self.commit(self.editor().create(as_sent(document(name, **fields))))
        return self

    def patch(self, name="x", **fields):
        return self.commit(self.editor().patch(name, as_sent(fields), None))

    def apply(self, *experiments, resume=False):
        changes, report = self.editor().apply(as_sent(experiments), resume)
        self.commit(changes)
        return report

    def rules(self, name="x"):
        definition = self[name].definition
        configs = [parse_config(v.config, definition.config_format) for v in definition.variants]
        return CompiledExperiment(self[name], configs)


def rules_of(**fields):
    return Catalogue().create(**{"id": ID} | fields).rules()


def outcome(rules, unit_id="u1", context=None, unit_type="user", now=NOW):
    """What a unit with no stored assignment gets: a variant's name, or a reason."""
    context = context or {}
    early = rules.decide_without_storage(unit_type, unit_id, context, now)
    decision = early or rules.admit(unit_id, context)
    return decision.served.variant_name if isinstance(decision, ChosenVariant) else decision.reason


def faults(raised):
    return {fault.field: fault.error for fault in raised.value.faults}

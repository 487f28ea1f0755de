"""From a request to create, patch, apply or delete metrics, to the changes to commit."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from domain.errors import MAX_FAULTS_OF_APPLY, Conflict, Fault, Invalid, NotFound, Stale
from domain.experiments.editing import Applied, Editor, differences_between, under
from domain.experiments.experiment import Change, Definition, Difference, Experiment
from domain.json_values import plain
from domain.measurement.erased_filters import where_without
from domain.measurement.library import (
    Library,
    faults_of_analysis,
    faults_of_references,
    reached_from,
)
from domain.measurement.metric import (
    Metric,
    MetricAuditEntry,
    MetricChange,
    StoredMetric,
    metric_as_exported,
    read_metric,
)


def metric_named(metrics: Mapping[str, StoredMetric], name: str) -> StoredMetric:
    if name not in metrics:
        raise NotFound(f"there is no metric {name!r}")
    return metrics[name]


def _read_all(documents: Sequence[Any]) -> list[tuple[Metric, list[Fault]]]:
    """Each metric with its faults, unless the faults are too many to list."""
    read, invalid = [], []
    for index, document in enumerate(documents):
        metric, faults = read_metric(document)
        read.append((metric, faults))
        invalid += under(f"metrics[{index}]", faults)
        if len(invalid) >= MAX_FAULTS_OF_APPLY:
            raise Invalid(invalid)
    return read


class MetricEditor(Struct, frozen=True):
    """One person's edit, against all the metrics and experiments that are stored."""

    stored: Mapping[str, StoredMetric]
    of_experiments: Editor

    @property
    def library(self) -> dict[str, Metric]:
        return {name: metric.definition for name, metric in self.stored.items()}

    def experiments(self, library: Library | None = None) -> Editor:
        faults = partial(faults_of_analysis, self.library if library is None else library)
        return replace(self.of_experiments, metric_faults=faults)

    def create(self, document: object) -> list[MetricChange]:
        metric, faults = read_metric(document)
        if not faults and metric.name in self.stored:
            raise Conflict([Fault("name", "is taken by another metric")])
        return self._put(metric, faults)

    def patch(self, name: str, fields: object, revision: int | None = None) -> list[MetricChange]:
        stored = self._expected(name, revision)
        if not isinstance(fields, dict):
            raise Invalid([Fault("body", "must be an object")])
        metric, faults = read_metric(metric_as_exported(plain(stored.definition)) | fields)
        if not faults and metric.name != name:
            raise Conflict([Fault("name", "cannot change")])
        return self._put(metric, faults)

    def delete(self, name: str, revision: int | None = None) -> list[MetricChange]:
        current = self._expected(name, revision)
        rest = {other: metric for other, metric in self.library.items() if other != name}
        users = [who for who, _ in self._broken(rest, rest.values(), self._definitions())]
        if users:
            raise Conflict(Fault("name", f"is used by {who}") for who in dict.fromkeys(users))
        return [MetricChange(None, self._entry(name, "deleted", current.revision + 1, ()))]

    def remove_units(
        self, unit_ids: Collection[str], unit_types: Collection[str]
    ) -> list[Change | MetricChange]:
        """Take these ids out of every experiment, and out of every metric's filter."""
        changes: list[Change | MetricChange] = []
        changes += self.of_experiments.remove_units(unit_ids, unit_types)
        for metric in self.library.values():
            where = where_without(metric.where, unit_ids, unit_types)
            changes += self._change(replace(metric, where=where)) if where != metric.where else []
        return changes

    def judged_by(self, name: str) -> list[Experiment]:
        """The launched experiments that name this metric, or one that is made of it."""
        library = self.library
        made_of_it = {other for other in library if name in reached_from(other, library)}
        return [
            experiment
            for experiment in self.of_experiments.stored
            if (analysis := experiment.definition.analysis)
            and experiment.definition.status != "draft"
            and any(named in made_of_it for named, _, _ in analysis.metrics())
        ]

    def apply(
        self, documents: Sequence[Any], experiments: Sequence[Any], resume: bool
    ) -> tuple[list[Change | MetricChange], list[Applied], list[Applied]]:
        """Both lists, all or nothing. Gives what became of the metrics, and of the experiments."""
        read = _read_all(documents)
        wanted = {metric.name: metric for metric, _ in read if metric.name}
        library = self.library | wanted
        invalid = []
        for index, (metric, faults) in enumerate(read):
            if metric.name and wanted[metric.name] is not metric:
                faults.append(Fault("name", f"{metric.name!r} is defined twice"))
            invalid += under(
                f"metrics[{index}]", faults or [*faults_of_references(metric, library)]
            )
        try:
            changes, report = self.experiments(library).apply(experiments, resume)
        except (Invalid, Conflict) as error:
            raise Invalid(invalid + error.faults) if invalid else error from None
        if invalid:
            raise Invalid(invalid)

        in_file = {applied.name for applied in report}
        others = [each for each in self._definitions() if each.name not in in_file]
        self._check_others(library, wanted, others, "metrics")
        made = {name: self._change(metric) for name, metric in wanted.items()}
        of_metrics = [
            Applied(name, "updated" if name in self.stored else "created", change[0].entry.changes)
            if change
            else Applied(name, "unchanged", ())
            for name, change in made.items()
        ]
        return [*(c for change in made.values() for c in change), *changes], of_metrics, report

    def _expected(self, name: str, revision: int | None) -> StoredMetric:
        stored = metric_named(self.stored, name)
        if revision not in (None, stored.revision):
            raise Stale(f"{name} has changed: it is now at revision {stored.revision}")
        return stored

    def _put(self, metric: Metric, faults: list[Fault]) -> list[MetricChange]:
        library = self.library | {metric.name: metric}
        faults = faults or [*faults_of_references(metric, library)]
        if faults:
            raise Invalid(faults)
        self._check_others(library, {metric.name: metric}, self._definitions(), "body")
        return self._change(metric)

    def _check_others(
        self, library: Library, changed: Library, definitions: list[Definition], field: str
    ) -> None:
        others = [metric for name, metric in library.items() if name not in changed]
        broken = [*self._broken(library, others, definitions)]
        if broken:
            raise Invalid(Fault(field, f"would break {who}: {fault}") for who, fault in broken)

    def _broken(
        self, library: Library, metrics: Iterable[Metric], definitions: list[Definition]
    ) -> Iterator[tuple[str, Fault]]:
        for metric in metrics:
            for fault in faults_of_references(metric, library):
                yield f"the metric {metric.name!r}", fault
        before = self.library
        for definition in definitions:
            for fault in faults_of_analysis(library, definition):
                # Another tool may have broken it already.
                if fault not in faults_of_analysis(before, definition):
                    yield f"the experiment {definition.name!r}", fault

    def _definitions(self) -> list[Definition]:
        return [experiment.definition for experiment in self.of_experiments.stored]

    def _change(self, metric: Metric) -> list[MetricChange]:
        current, now = self.stored.get(metric.name), self.of_experiments.now
        before = plain(current.definition) if current else {}
        differences = tuple(differences_between(before, plain(metric)))
        if not differences:
            return []
        revision, created_at = (current.revision + 1, current.created_at) if current else (1, now)
        entry = self._entry(metric.name, "updated" if current else "created", revision, differences)
        return [MetricChange(StoredMetric(metric, revision, created_at, now), entry)]

    def _entry(
        self,
        name: str,
        action: Literal["created", "updated", "deleted"],
        revision: int,
        differences: tuple[Difference, ...],
    ) -> MetricAuditEntry:
        editor = self.of_experiments
        return MetricAuditEntry(name, editor.now, editor.actor, action, revision, differences)

"""This process's snapshot of the experiments and the flags."""

import asyncio
import logging
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from time import perf_counter
from uuid import uuid4

from application import instruments
from application.flags.snapshot import FlagSnapshot, snapshot_after, snapshot_of
from domain.assignment.entry import CompiledExperiment
from domain.errors import NotFound
from domain.experiments.configs import ParsedConfig, parse_config
from domain.experiments.editing import Editor
from domain.experiments.experiment import Change, Experiment, Variant
from domain.experiments.lifecycle import lifetime_with
from domain.flags.editing import AnyChange, FlagEditor
from domain.flags.flag import FlagChange, StoredFlag
from domain.identifiers import is_uuid
from domain.json_values import canonical
from domain.measurement.editing import MetricEditor
from domain.measurement.metric import MetricChange, StoredMetric
from domain.ports import Clock, ExperimentStore, FlagStore, KeyOrder

log = logging.getLogger(__name__)


class Definitions:
    """Hold this process's compiled snapshot of experiments and flags, and commit edits to them."""

    def __init__(
        self,
        store: ExperimentStore,
        flags: FlagStore,
        key_order: KeyOrder,
        clock: Clock,
        telemetry: instruments.Series,
    ) -> None:
        self._store = store
        self._flag_store = flags
        self._keeps_key_order = key_order.keeps_key_order()
        self._clock = clock
        self._telemetry = telemetry
        self._lock = asyncio.Lock()
        self._version: str | None = None
        # By id, those whose lifetimes do not yet reflect what another tool has written.
        self._edited_outside: set[str] = set()
        self._by_id: dict[str, CompiledExperiment] = {}
        self.by_name: dict[str, CompiledExperiment] = {}
        # The same, without those that are archived.
        self.in_use: dict[str, CompiledExperiment] = {}
        self.flags: FlagSnapshot = {}

    def get(self, key: str) -> CompiledExperiment | None:
        """Return an experiment from the snapshot, by id or name."""
        return self._by_id.get(key.lower()) if is_uuid(key) else self.by_name.get(key)

    async def current(self, key: str) -> CompiledExperiment:
        """Return an experiment by id or name, as the store has it now."""
        await self.refresh()
        compiled = self.get(key)
        if compiled:
            return compiled
        raise NotFound(f"there is no experiment {key!r}")

    async def refresh(self) -> None:
        """Load the experiments and the flags again if the store has changed."""
        # Asked outside the lock, so that callers do not queue up behind a store that is frozen.
        if await self._store.version() == self._version:
            return
        async with self._lock:
            version = await self._store.version()
            if version == self._version:
                return
            self.flags = snapshot_of(await self._flag_store.load(), self.flags)
            self._install(await self._store.load())
            if not self._edited_outside:
                self._version = version
                return
        await self.edit("another tool", Editor.note_outside_edits)

    async def edit(
        self, actor: str, decide: Callable[[Editor], list[Change]], why: str | None = None
    ) -> list[Change]:
        """Commit an edit of experiments. It is in force in this process when this returns."""
        made = await self.edit_with_metrics(actor, lambda both: decide(both.experiments()), why)
        return [change for change in made if isinstance(change, Change)]

    async def edit_with_metrics(
        self,
        actor: str,
        decide: Callable[[MetricEditor], Sequence[Change | MetricChange]],
        why: str | None = None,
    ) -> Sequence[Change | MetricChange]:
        """Commit an edit of metrics and experiments together."""
        made = await self.edit_with_flags(actor, lambda editor: decide(editor.of_metrics), why)
        return [change for change in made if not isinstance(change, FlagChange)]

    async def edit_with_flags(
        self,
        actor: str,
        decide: Callable[[FlagEditor], Sequence[AnyChange]],
        why: str | None = None,
    ) -> Sequence[AnyChange]:
        """Commit an edit of flags, metrics and experiments together."""

        def editor(
            stored: Sequence[Experiment],
            metrics: Sequence[StoredMetric],
            flags: Sequence[StoredFlag],
        ) -> FlagEditor:
            by_name = {flag.name: flag for flag in flags}
            of_experiments = Editor(
                stored,
                actor,
                self._clock.now(),
                lambda: str(uuid4()),
                why=why,
                keeps_key_order=self._keeps_key_order,
                flag_names=by_name.keys(),
            )
            library = {each.definition.name: each for each in metrics}
            return FlagEditor(by_name, MetricEditor(library, of_experiments))

        changes = await self._flag_store.edit(lambda *stored: decide(editor(*stored)))
        if not changes:
            return changes
        async with self._lock:
            of_flags = [each for each in changes if isinstance(each, FlagChange)]
            if of_flags:
                self.flags = snapshot_after(of_flags, self.flags)
            known = {id_: compiled.experiment for id_, compiled in self._by_id.items()}
            for change in (each for each in changes if isinstance(each, Change)):
                old = known.pop(change.entry.experiment_id, None)
                newest = old if old and old.revision > change.entry.revision else change.experiment
                if newest:
                    known[newest.id] = newest
            self._install(sorted(known.values(), key=attrgetter("definition.name")))
            self._version = None
        return changes

    def _install(self, experiments: Iterable[Experiment]) -> None:
        self._by_id = {experiment.id: self._compiled(experiment) for experiment in experiments}
        self._edited_outside &= self._by_id.keys()
        self.by_name = {compiled.name: compiled for compiled in self._by_id.values()}
        in_use = {name: each for name, each in self.by_name.items() if not each.definition.archived}
        retired = self.in_use.keys() - in_use.keys()
        if retired:
            self._telemetry.forget("experiment", retired)
        self.in_use = in_use
        broken = sum(compiled.broken_configs for compiled in in_use.values())
        self._telemetry.gauge(instruments.BROKEN_CONFIGS, {(): broken})

    def _compiled(self, experiment: Experiment) -> CompiledExperiment:
        old = self._by_id.get(experiment.id)
        if old and (
            old.experiment is experiment or canonical(old.experiment) == canonical(experiment)
        ):
            old.experiment = experiment  # The store may give this very object again.
            return old
        lifetime = lifetime_with(experiment.lifetime, experiment.definition, self._clock.now())
        self._edited_outside.discard(experiment.id)
        if lifetime != experiment.lifetime:
            self._edited_outside.add(experiment.id)
        variants = experiment.definition.variants
        compiled = CompiledExperiment(
            experiment, [self._parsed(experiment, variant) for variant in variants]
        )
        if not compiled.allocations_add_up and experiment.definition.status == "active":
            log.error(
                "allocations do not sum to 1, so no new unit is assigned",
                extra={"experiment_id": experiment.id},
            )
        return compiled

    def _parsed(self, experiment: Experiment, variant: Variant) -> ParsedConfig:
        started = perf_counter()
        parsed = parse_config(variant.config, experiment.definition.config_format)
        self._telemetry.observe(instruments.CONFIG_PARSE_DURATION, (), perf_counter() - started)
        self._telemetry.count(instruments.CONFIGS_PARSED)
        if parsed.legacy:
            self._telemetry.count(instruments.LEGACY_CONFIGS)
        if parsed.faults:
            has_a_form = parsed.faults[0].field
            self._telemetry.count(
                instruments.CONFIG_VALIDATION_ERRORS
                if has_a_form
                else instruments.CONFIG_PARSE_ERRORS
            )
            log.error(
                "a stored config is invalid",
                extra={
                    "experiment_id": experiment.id,
                    "variant_id": variant.id,
                    "faults": [fault.error for fault in parsed.faults],
                },
            )
        return parsed

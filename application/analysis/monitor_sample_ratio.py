"""The gauges of running experiments. One instance at a time counts splits, and all show them."""

from datetime import timedelta

from msgspec import Struct

from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.lease import Lease
from domain.analysis.guardrails import ACTOR_PREFIX
from domain.analysis.schedule import is_outdated
from domain.experiments.experiment import Experiment
from domain.ports import Clock, Leases, SampleRatioStore, Telemetry

# Quick counts share one holding of the lease.
_LONGEST_HOLD = timedelta(seconds=0.25)


class MonitorSampleRatioPolicy(Struct, frozen=True):
    interval: timedelta


class MonitorSampleRatio:
    """Check the running experiments whose units have changed for a sample ratio mismatch."""

    def __init__(
        self,
        definitions: Definitions,
        report: Report,
        changes: ChangeTracker,
        store: SampleRatioStore,
        leases: Leases,
        clock: Clock,
        telemetry: Telemetry,
        policy: MonitorSampleRatioPolicy,
    ) -> None:
        self._definitions = definitions
        self._report = report
        self._changes = changes
        self._store = store
        self._clock = clock
        self._lease = Lease(leases, clock)
        self._telemetry = telemetry
        self._interval = policy.interval
        self._failed: set[str] = set()

    async def __call__(self) -> None:
        """Count whatever is due, for as long as no other instance holds the lease."""
        await self._show()
        while await self._due() and await self._lease.take("splits", self._count_some):
            await self._show()

    def _running(self) -> list[Experiment]:
        known = self._definitions.in_use.values()
        return [each.experiment for each in known if each.definition.status in ("active", "paused")]

    async def _due(self) -> list[Experiment]:
        """List those that have changed since they were counted, the most overdue first."""
        running = self._running()
        if not running:
            return []
        counted = {id_: at for id_, (at, _) in (await self._store.splits()).items()}
        changes, now = await self._changes.changed_at(running), self._clock.now()

        def is_due(experiment: Experiment) -> bool:
            at, changed_at = counted[experiment.id], changes.get(experiment.id)
            has_changed = experiment.id in self._failed or is_outdated(
                experiment, at, changed_at, now
            )
            return has_changed and now - at >= self._interval

        again = [each for each in running if each.id in counted and is_due(each)]
        never_counted = [each for each in running if each.id not in counted]
        return never_counted + sorted(again, key=lambda each: counted[each.id])

    async def _count_some(self) -> None:
        began = self._clock.now()
        await self._definitions.refresh()
        for experiment in await self._due():
            counted_at = self._clock.now()
            try:
                is_off = (await self._report.split(experiment)).proven
            except Exception:
                # One that cannot be counted must not hold up the others for ever.
                self._failed.add(experiment.id)
                was_off = (await self._store.splits()).get(experiment.id, (began, False))[1]
                await self._store.note_split(experiment.id, self._clock.now(), was_off)
                raise
            await self._store.note_split(experiment.id, counted_at, is_off)
            self._failed.discard(experiment.id)
            if self._clock.now() - began > _LONGEST_HOLD:
                return

    async def _show(self) -> None:
        running, splits = self._running(), await self._store.splits()
        self._telemetry.gauge(
            instruments.MISMATCH,
            {(each.name,): int(each.id in splits and splits[each.id][1]) for each in running},
        )
        paused: dict[tuple[str, ...], float] = {}
        for each in running:
            if each.definition.status == "paused" and each.definition.analysis:
                for actor in (await self._report.audit_summary(each)).paused_by[-1:]:
                    if actor.startswith(ACTOR_PREFIX):
                        paused[each.name, actor.removeprefix(ACTOR_PREFIX)] = 1
        self._telemetry.gauge(instruments.GUARDRAIL_PAUSED, paused)

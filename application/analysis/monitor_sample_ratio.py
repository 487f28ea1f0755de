"""The gauges of running experiments. One instance at a time counts splits, and all show them."""

from datetime import timedelta

from msgspec import Struct

from application import instruments
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.lease import Lease
from domain.analysis.guardrails import ACTOR_PREFIX
from domain.experiments.experiment import Experiment
from domain.ports import Clock, Leases, SampleRatioStore, Telemetry

# Quick counts share a turn.
_LONGEST_TURN = timedelta(seconds=0.25)


class MonitorSampleRatioPolicy(Struct, frozen=True):
    interval: timedelta


class MonitorSampleRatio:
    def __init__(
        self,
        definitions: Definitions,
        report: Report,
        store: SampleRatioStore,
        leases: Leases,
        clock: Clock,
        telemetry: Telemetry,
        policy: MonitorSampleRatioPolicy,
    ) -> None:
        self._definitions = definitions
        self._report = report
        self._store = store
        self._clock = clock
        self._lease = Lease(leases, clock)
        self._telemetry = telemetry
        self._interval = policy.interval

    async def __call__(self) -> None:
        """Count whatever is due, for as long as no other instance has the turn."""
        await self._show()
        while await self._due() and await self._lease.take("splits", self._count_some):
            await self._show()

    def _running(self) -> list[Experiment]:
        known = self._definitions.in_use.values()
        return [each.experiment for each in known if each.definition.status in ("active", "paused")]

    async def _due(self) -> list[Experiment]:
        """The most overdue first."""
        latest = self._clock.now() - self._interval
        counted = {id_: at for id_, (at, _) in (await self._store.splits()).items()}
        due = [each for each in self._running() if counted.get(each.id, latest) <= latest]
        return sorted(due, key=lambda each: (each.id in counted, counted.get(each.id, latest)))

    async def _count_some(self) -> None:
        began = self._clock.now()
        for experiment in await self._due():
            try:
                is_off = (await self._report.split(experiment)).proven
            except Exception:
                # One that cannot be counted must not hold up the others for good.
                was_off = (await self._store.splits()).get(experiment.id, (began, False))[1]
                await self._store.note_split(experiment.id, self._clock.now(), was_off)
                raise
            await self._store.note_split(experiment.id, now := self._clock.now(), is_off)
            if now - began > _LONGEST_TURN:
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

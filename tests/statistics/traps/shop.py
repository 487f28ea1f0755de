"""A simulated shop, whose experiment the product's own adapters and analysis judge every day."""

import asyncio
from collections import Counter
from datetime import timedelta
from itertools import count

import numpy as np

from adapters.memory.conversions import MemoryConversions
from adapters.memory.events import MemoryEvents
from adapters.memory.identities import MemoryIdentities
from adapters.memory.store import MemoryAssignments
from adapters.memory.sums import sums_of
from adapters.memory.tracked import MemoryTrackedEvents
from domain.analysis.checks.inputs import StoreFacts
from domain.analysis.declared import DeclaredAnalysis
from domain.analysis.sample_ratio import sample_ratio
from domain.experiments.audit_summary import AuditSummary
from domain.measurement.metric import StoredMetric, read_metric
from domain.ports import Event, Exposure, UnitCount
from tests.statistics.simulation import DISTRIBUTIONS
from tests.support.experiments import NOW, Catalogue

DAYS = 14
START = NOW.replace(hour=0) + timedelta(1)
MINUTE = timedelta(minutes=1)
METRICS = {
    metric["name"]: StoredMetric(read_metric(metric)[0], 1, NOW, NOW)
    for metric in (
        {"name": "revenue", "kind": "sum", "event": "purchase"},
        {"name": "bought", "kind": "rate", "event": "purchase"},
        {"name": "visits", "kind": "count", "event": "visit"},
        {"name": "errors", "kind": "count", "event": "error", "better": "lower"},
    )
}


class Shop:
    """It has the default settings, but for what a scenario puts into `analysis`."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.analysis = {"primary": "revenue"}
        self._exposures, self._events, self._links, self._ids = [], [], [], count()

    def arrivals(self, number, prefix="u"):
        """Expose so many new ids, evenly over the days. Yield each, its time, and if it has b."""
        for day in np.sort(self.random.uniform(0, DAYS, number)).tolist():
            unit, at, has_b = f"{prefix}{next(self._ids)}", START + timedelta(day), self.chance(0.5)
            self.expose(unit, has_b, at)
            yield unit, at, has_b

    def chance(self, probability):
        return self.random.random() < probability

    def amount(self, usual, spread=0.5):
        """An order's value, which is `usual` on average."""
        return usual * self.random.lognormal(-(spread**2) / 2, spread)

    def expose(self, unit, has_b, at):
        self._exposures.append((unit, has_b, at))

    def lose_the_last_exposure(self):
        self._exposures.pop()

    def track(self, name, unit, at, value=1.0, times=1):
        self._events += [
            Event("user", unit, name, str(next(self._ids)), value, at) for _ in range(times)
        ]

    def log_in(self, visitor, user, at):
        self._links.append((visitor, user, at))

    def judge(self):
        """Whether it was ever told to ship, and whether a check blocked a better primary before."""
        experiment = Catalogue().create(analysis=self.analysis)["x"]
        # A look comes a little after midnight, so that the seventh has a whole week.
        studies = [
            DeclaredAnalysis(
                experiment,
                experiment.definition.analysis,
                METRICS,
                AuditSummary(),
                now,
                DISTRIBUTIONS,
            )
            for now in (START + timedelta(day, hours=1) for day in range(1, DAYS + 1))
        ]
        everyone, was_held_back = asyncio.run(self._units(experiment, studies[-1].query)), False
        for run in studies:
            units = [unit for unit in everyone if unit.member.exposed_at <= run.timeline.as_of]
            arms = Counter(unit.member.variant_id for unit in units)
            counts = [UnitCount(0, variant_id, n, 0) for variant_id, n in arms.items()]
            answers = sums_of(run.query, units)
            split = sample_ratio(experiment, counts, DISTRIBUTIONS)
            found = run.findings(answers, split, StoreFacts(answers[0].first_exposed_at))
            if found.decisions[0].decision == "ship":
                return True, was_held_back
            is_better = found.metrics[0].variants[1].comparison.verdict == "better"
            was_held_back |= is_better and any(check.blocks for check in found.checks)
        return False, was_held_back

    async def _units(self, experiment, query):
        """Logins follow an exposure within minutes, so the ids are merged once for all looks."""
        variant_ids = [variant.id for variant in experiment.definition.variants]
        identities = MemoryIdentities(assignments := MemoryAssignments())
        store = MemoryEvents(assignments, MemoryConversions(), identities)
        exposures = [Exposure(u, variant_ids[has_b], at, True) for u, has_b, at in self._exposures]
        await store.add_exposures(experiment.id, exposures)
        for link in self._links:
            await identities.link(*link, [])
        await (tracked := MemoryTrackedEvents(store)).add(self._events)
        members = [member async for page in store.members(query) for member in page]
        return [tracked.unit_of(member, "user") for member in members]

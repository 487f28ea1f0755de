"""Whatever happens, and in whatever order, the workers bring the stored results up to date.

The hourly analysis of an idle experiment is turned off, so that it cannot hide a missed change.
"""

import asyncio
from contextlib import suppress
from datetime import timedelta
from unittest.mock import patch

import msgspec
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from application.analysis import get_results
from application.analysis.analyse import Analyse
from domain.analysis import schedule
from domain.errors import Conflict, Forbidden, Invalid
from domain.measurement.senders import Device
from entrypoints.http.api.event_items import SentConversion, SentEvent, SentExposureTo
from tests.support.experiments import NOW, variants
from tests.support.world import World

METRICS = [
    {"name": "spent", "kind": "sum", "event": "buy"},
    {"name": "returned", "kind": "rate", "event": "visit", "window_days": 1},
]
PLAN = {"units": 100, "decide_at": (NOW + timedelta(days=4)).isoformat()}
ANALYSES = {
    "patient": {"primary": "spent", "min_days": 2, "segments": ["os"]},
    "windowed": {"primary": "returned", "follow_up_days": 1},
    "planned": {"primary": "spent", "plan": PLAN},
    "undeclared": None,
}
USERS, VISITORS = ["u1", "u2", "u3"], [f"anon_{n:022}" for n in (1, 2)]

names, units = st.sampled_from(list(ANALYSES)), st.sampled_from(USERS + VISITORS)
hours_ago = st.sampled_from([0, 0, 1, 30, -0.05])
edits = st.sampled_from(
    [
        {"status": "paused"},
        {"status": "active"},
        {"status": "completed"},
        {"excluded": ["u1"]},
        {"variants": variants(0.3, 0.7)},
        {"end_at": (NOW + timedelta(days=2)).isoformat()},
    ]
)
steps = st.one_of(
    st.tuples(st.just("expose"), names, units, st.sampled_from("ab"), hours_ago),
    st.tuples(st.just("expose_from_device"), names, st.sampled_from(USERS)),
    st.tuples(st.just("assign"), names, units),
    st.tuples(st.just("track"), st.sampled_from(["buy", "visit"]), units, hours_ago),
    st.tuples(st.just("convert"), names, units, hours_ago),
    st.tuples(st.just("link"), st.sampled_from(VISITORS), st.sampled_from(USERS)),
    st.tuples(st.just("erase"), st.sampled_from(USERS)),
    st.tuples(st.just("edit"), names, edits),
    st.tuples(st.just("edit_metric"), st.sampled_from([0, 3])),
    st.tuples(st.just("wait"), st.sampled_from([0.01, 0.7, 1.1, 3])),
)


class Story:
    """One process takes the steps, and a worker in another analyses."""

    def __init__(self):
        self.world = World()
        self._worker = self.world.worker()
        self._analyse = self.world.process().get(Analyse)
        self._events = 0

    async def begin(self):
        await self.world.manage.apply("ada", [], METRICS)
        for name, analysis in ANALYSES.items():
            await self.world.create(name, analysis=analysis, anonymous=True)
            await self.expose(name, "u2", "a", 1)
            await self.expose(name, VISITORS[0], "b", 0.5)
            await self.expose_from_device(name, "u3")  # It counts as its assignment will say.
        for unit in ("u2", *VISITORS):
            await self.track("buy", unit, 0)
            await self.track("visit", unit, 0)

    async def expose(self, name, unit, variant, hours):
        seen = {"variant": variant, "attributes": {"os": unit}, "occurred_at": self._ago(hours)}
        await self.world.track([SentExposureTo(unit_id=unit, experiment=name, **seen)], [])

    async def expose_from_device(self, name, user):
        seen = SentExposureTo(unit_id=user, experiment=name, variant="b")
        await self.world.track([seen], [], device=Device(user, ("user",)))

    async def assign(self, name, unit):
        await self.world.variant(unit, name)

    async def track(self, name, unit, hours):
        self._events += 1
        sent = {"id": self._events, "value": self._events, "occurred_at": self._ago(hours)}
        await self.world.track([], [SentEvent(unit_id=unit, name=name, **sent)])

    async def convert(self, name, unit, hours):
        sent = SentConversion(unit_id=unit, metric="buy", occurred_at=self._ago(hours))
        await self.world.record.conversions(name, [sent])

    async def link(self, visitor, user):
        await self.world.identify(visitor, user)

    async def erase(self, user):
        await self.world.erase("ada", user)

    async def edit(self, name, fields):
        await self.world.patch(name, **fields)

    async def edit_metric(self, cap):
        await self.world.metrics.patch("ada", "spent", {"cap": {"value": cap} if cap else None})

    async def wait(self, days):
        self.world.clock.advance(days=days)

    async def let_the_worker_catch_up(self):
        await self.world.changes.resolve_links()
        await self.world.changes.save()
        self.world.clock.advance(minutes=4)  # By then nothing is dated in the future.
        await self.world.changes.save()
        await self._worker()

    async def assert_stored_equals_fresh(self):
        for experiment in await self.world.manage.all():
            stored = (await self.world.results.latest(experiment.id)).read()
            fresh = (await self._analyse(experiment)).results
            assert without_the_clock(stored) == without_the_clock(fresh), experiment.name

    def _ago(self, hours):
        return self.world.clock.now() - timedelta(hours=hours)


def without_the_clock(results):
    """Leave out what only tells the time: how long ago, and how long from now."""
    found = msgspec.to_builtins(results)
    found["diagnostics"]["paused_seconds"] = bool(found["diagnostics"]["paused_seconds"])
    if analysis := found["analysis"]:
        del analysis["as_of"]
        for decision in analysis["decisions"]:
            del decision["days_left"]
        for check in analysis["checks"]:
            check["message"] = check["name"] != "too_soon" and check["message"]
    return found


@pytest.mark.slow
# Shrinking a failure would take minutes.
@settings(max_examples=25, phases=[Phase.generate])
@given(st.lists(st.lists(steps, min_size=1, max_size=2), min_size=6, max_size=12))
def test_the_stored_results_come_to_equal_fresh_ones(rounds):
    async def play():
        await (story := Story()).begin()
        for steps_of_round in [[], *rounds]:
            for name, *arguments in steps_of_round:
                with suppress(Conflict, Forbidden, Invalid):
                    await getattr(story, name)(*arguments)
            await story.let_the_worker_catch_up()
            await story.assert_stored_equals_fresh()

    with (
        patch.object(schedule, "LONGEST_IDLE", timedelta.max),
        patch.object(get_results, "GATHER_SECONDS", 0),
    ):
        asyncio.run(play())

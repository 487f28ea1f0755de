"""The promises of enrollment, under random interleavings and faults.

Every call to a port is held until a rule decides its fate: it goes through, fails, takes effect
and then fails, or its process dies.
"""

import asyncio
from collections import Counter

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from application.enrollment.keys import ENROLLED_KEY
from domain.enrollment.states import can_roll_back
from domain.errors import SortitionError, Unavailable
from tests.support.world import World

USERS = ("u1", "u2")
users = st.sampled_from(("u1", "u1", "u2"))
FATES = ("through",) * 6 + ("fail", "fail", "take effect and fail", "die")


class HeldWorld(World):
    def __init__(self):
        super().__init__()
        self.held = []
        self.holding = True

    async def call(self, name, perform):
        if not self.holding:
            return await perform()
        self.held.append((name, decided := asyncio.get_running_loop().create_future()))
        fate = await decided
        if fate == "die":
            raise asyncio.CancelledError
        result = None if fate == "fail" else await perform()
        if fate != "through":
            raise Unavailable(name)
        return result


class Enrolling(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.loop = asyncio.new_event_loop()
        self.world = HeldWorld()
        self.tasks = []
        self.told = {user: Counter() for user in USERS}
        self.revoking = set()
        for user in USERS:
            self.world.give_history(user, 1, 2)

    def start(self, work):
        self.tasks.append(self.loop.create_task(work))
        self.settle()

    def settle(self):
        async def run_ready_tasks():
            for _ in range(6):
                await asyncio.sleep(0)

        self.loop.run_until_complete(run_ready_tasks())

    def decide(self, index, fate):
        self.world.held.pop(index)[1].set_result(fate)
        self.settle()

    @rule(user=users)
    def call_enroll(self, user):
        async def call():
            self.told[user][await self.world.enroll(user)] += 1

        self.start(call())

    @rule()
    def run_a_worker(self):
        self.start(self.world.work())

    @rule(seconds=st.sampled_from([0, 6, 4000]))
    def run_a_reconciler(self, seconds):
        self.world.clock.advance(seconds=seconds)
        self.start(self.world.reconcile.requests())

    @rule()
    def lose_the_cache(self):
        self.world.keys.values.clear()

    @precondition(lambda self: self.told["u2"])
    @rule()
    def revoke(self):
        self.revoking.add("u2")
        self.start(self.world.operator.revoke("u2"))

    @precondition(lambda self: self.world.held)
    @rule(
        steps=st.lists(st.tuples(st.integers(0, 7), st.sampled_from(FATES)), min_size=1, max_size=8)
    )
    def decide_some_calls(self, steps):
        for pick, fate in steps:
            if self.world.held:
                self.decide(pick % len(self.world.held), fate)
                self.promises_hold()

    @precondition(lambda self: any(name != "queue.send" for name, _ in self.world.held))
    @rule()
    def let_all_but_sends_through(self):
        """The moment between claim and send is the delicate one, so runs are steered to it."""
        while others := [i for i, (name, _) in enumerate(self.world.held) if name != "queue.send"]:
            self.decide(others[0], "through")

    @invariant()
    def promises_hold(self):
        for user in USERS:
            row = self.world.store.rows.get(user)
            assert self.told[user]["enrolled"] <= 1
            if self.told[user]["existing"] or ENROLLED_KEY + user in self.world.keys.values:
                assert row
                assert not can_roll_back(row)
            if self.told[user]:
                assert row
            if row and row.state == "ready":
                assert (
                    self.loop.run_until_complete(self.world.bare_graph.purchases(user)).receipts
                    == 2
                )

    def teardown(self):
        world = self.world

        async def recover():
            for outcome in await asyncio.gather(*self.tasks, return_exceptions=True):
                assert (
                    outcome is None
                    or not isinstance(outcome, Exception)
                    or isinstance(outcome, SortitionError)
                )
            await world.operator.retry_all()
            world.clock.advance(hours=2)
            await world.reconcile.requests()
            await world.reconcile.keys()
            await world.work()

        try:
            world.holding = False
            while world.held:
                self.decide(0, "through")
            self.loop.run_until_complete(recover())
            self.promises_hold()
            for user, row in world.store.rows.items():
                assert row.state == "ready" or (row.state == "revoked" and user in self.revoking)
                assert row.state == "ready" or ENROLLED_KEY + user not in world.keys.values
        finally:
            self.loop.close()


TestEnrolling = Enrolling.TestCase
TestEnrolling.settings = settings(max_examples=250, stateful_step_count=30)

import asyncio
import json
from datetime import timedelta

import pytest
from msgspec import Raw
from msgspec.structs import replace

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain import ports
from domain.json_values import encode
from domain.ports import Erasure

X, OF_SHOPS, A = new_id(), new_id(), new_id()
GONE, STAYS = (*AWKWARD_IDS, "42"), "420"
ERASURE = Erasure(GONE, ("user",), (X,))


@pytest.mark.asyncio
class ErasableStoreContract:
    """This suite tests an adapter of `ErasableStore`.

    It needs `erasable_store`, and its `experiments`, `assignments`, `events` and `enrollments`.
    """

    async def test_a_reader_of_tombstones_misses_none(
        self, erasable_store: ports.ErasableStore
    ) -> None:
        tombstones, found, position = [bytes([n]) * 16 for n in range(12)], [], 0
        writing = asyncio.gather(
            *(erasable_store.mark([each, tombstones[0]]) for each in tombstones)
        )
        while True:
            was_done = writing.done()
            page, position = await erasable_store.marks(position)
            found += page
            if was_done and not page:
                break
            await asyncio.sleep(0)
        assert sorted(found) == tombstones

    async def test_only_the_users_rows_go(
        self,
        erasable_store: ports.ErasableStore,
        assignments: ports.AssignmentStore,
        events: ports.EventStore,
        enrollments: ports.EnrollmentStore,
    ) -> None:
        units = (*GONE, STAYS)
        for id_ in (X, OF_SHOPS):
            await assignments.claim([ports.Assignment(id_, unit, A, NOON) for unit in units])
            await events.add_exposures(id_, [ports.Exposure(u, A, NOON, True) for u in units])
            await events.add_conversions(id_, [ports.Conversion(u, "m", 1, u, NOON) for u in units])
        await enrollments.add([ports.Enrollment(u, "ready", "r", NOON, NOON, NOON) for u in units])

        await erasable_store.erase(ERASURE)
        for id_, left in ((X, 1), (OF_SHOPS, len(units))):
            totals = await events.totals(id_)
            assert (totals.exposures[A], totals.conversions[0].count) == (left, left)
            assert sum([len(await assignments.find(unit, [id_])) for unit in units]) == left
        assert [row.user_id for row in await enrollments.find(units)] == [STAYS]

    async def test_the_audit_log_lists_them_no_more(
        self, erasable_store: ports.ErasableStore, experiments: ports.ExperimentStore
    ) -> None:
        def created(id_: str) -> ports.Change:
            stored = ports.Experiment(
                ports.Definition(id=id_, name=f"x{id_}", variants=()), 1, NOON, NOON
            )
            listed = (ports.Difference("excluded", None, [*GONE, STAYS]),)
            return ports.Change(stored, ports.AuditEntry(id_, NOON, "ada", "created", 1, listed))

        await experiments.edit(lambda _: [created(X), created(OF_SHOPS)])
        await erasable_store.erase(ERASURE)
        logs = [await experiments.audit(id_) for id_ in (X, OF_SHOPS)]
        assert [entry.changes[0].after for [entry] in logs] == [[STAYS], [*GONE, STAYS]]

    async def test_a_condition_on_any_of_their_unit_types_lists_them_no_more(
        self, erasable_store: ports.ErasableStore, experiments: ports.ExperimentStore
    ) -> None:
        def listing(*units: str) -> tuple[ports.Difference]:
            conditions = [{"attribute": "member_id", "op": "in", "value": [*units]}]
            return (ports.Difference("targeting", None, conditions),)

        stored = ports.Experiment(ports.Definition(id=X, name="x", variants=()), 1, NOON, NOON)
        entry = ports.AuditEntry(X, NOON, "ada", "created", 1, listing(*GONE, STAYS))
        await experiments.edit(lambda _: [ports.Change(stored, entry)])
        await erasable_store.erase(replace(ERASURE, unit_types=("member", "user")))
        assert [each.changes for each in await experiments.audit(X)] == [listing(STAYS)]


@pytest.mark.asyncio
class PendingErasuresContract:
    """This suite tests an adapter of `PendingErasures`.

    It needs `pending_erasures`, and the store's `results`.
    """

    async def test_each_is_kept_as_first_given_until_it_is_removed(
        self, pending_erasures: ports.PendingErasures
    ) -> None:
        newest_first = [ports.PendingErasure(u, "ada", at(-n), (X,)) for n, u in enumerate(GONE)]
        for erasure in newest_first:
            assert await pending_erasures.add(erasure) == erasure
        again = ports.PendingErasure(GONE[0], "bob", at(9))
        assert await pending_erasures.add(again) == newest_first[0]
        assert await pending_erasures.all() == newest_first[::-1]

        for user_id in (*GONE[1:], STAYS):
            await pending_erasures.remove(user_id)
        assert await pending_erasures.all() == newest_first[:1]

    async def test_erasures_have_a_lease_of_their_own(self, results: ports.ResultStore) -> None:
        assert await results.hold_turn("a", NOON, at(9), "analyses")
        assert await results.hold_turn("b", NOON, at(9), "splits")
        assert await results.hold_turn("c", NOON, at(9), "erasures")
        assert not await results.hold_turn("d", NOON, at(9), "erasures")


@pytest.mark.asyncio
class ErasableAnalysisContract:
    """This suite tests an adapter of `ErasableAnalysis`.

    It needs `erasable_analysis`, and the store's `results` and `metrics`.
    """

    async def test_the_latest_and_the_final_results_name_them_no_more(
        self, erasable_analysis: ports.ErasableAnalysis, results: ports.ResultStore
    ) -> None:
        def findings(value: str) -> dict[str, object]:
            segments = [
                {"attribute": "user_id", "value": each, "variants": [{"units": 2, "mean": 0.1}]}
                for each in (value, STAYS)
            ]
            return {"decisions": [], "metrics": [{"segments": segments}]}

        latest, final = ({unit: new_id() for unit in GONE} for _ in range(2))
        for unit in GONE:
            document = encode({"analysis": findings(unit)}).decode()
            await results.save(ports.StoredResults(latest[unit], 3, NOON, document))
            await results.keep_final(final[unit], encode(findings(unit)).decode())

        await erasable_analysis.erase(ERASURE)
        for unit in GONE:
            [stored] = await results.latest_of([latest[unit]])
            assert (stored.revision, stored.computed_at) == (3, NOON)
            assert json.loads(stored.document) == {"analysis": findings("(erased)")}
            assert json.loads(await results.final(final[unit]) or "") == findings("(erased)")

    async def test_the_metrics_audit_log_names_them_no_more(
        self, erasable_analysis: ports.ErasableAnalysis, metrics: ports.MetricStore
    ) -> None:
        def filtering(*units: object) -> tuple[ports.Difference]:
            return (ports.Difference("where", None, {"user_id": [*units]}),)

        metric = ports.StoredMetric(ports.Metric(name="m", kind="rate", event="e"), 1, NOON, NOON)
        changes = [
            ports.MetricChange(
                metric, ports.MetricAuditEntry("m", NOON, "ada", "updated", 1, filtering(u, STAYS))
            )
            for u in (*GONE, 42)
        ]
        await metrics.edit(lambda *_: changes)
        await erasable_analysis.erase(ERASURE)
        assert [e.changes for e in await metrics.audit("m")] == [filtering(STAYS)] * len(changes)


@pytest.mark.asyncio
class ErasableEventsContract:
    """This suite tests an adapter of `ErasableEvents`.

    It needs `erasable_events`, and its `tracked`.
    """

    async def test_only_the_users_events_go(
        self, erasable_events: ports.ErasableEvents, tracked: ports.TrackedEvents
    ) -> None:
        units = [(unit_type, unit) for unit_type in ("user", "shop") for unit in (*GONE, STAYS)]
        await tracked.add([ports.Event(*unit, "buy", "1", 1, NOON) for unit in units])
        await erasable_events.erase(ERASURE)
        left = [unit for unit in units if await tracked.recent(*unit, 1)]
        assert left == units[len(GONE) :]


@pytest.mark.asyncio
class ErasableCacheContract:
    """This suite tests an adapter of `ErasableCache`.

    It needs `erasable_cache`, and its `assignment_cache`, `keys` and `limiter`.
    """

    async def test_only_the_users_entries_go(
        self,
        erasable_cache: ports.ErasableCache,
        assignment_cache: ports.AssignmentCache,
        keys: ports.KeyCache,
        limiter: ports.RateLimiter,
    ) -> None:
        served = [ports.Served(id_, "x", A, "a", Raw(b"{}")) for id_ in (X, OF_SHOPS)]
        for unit in (*GONE, STAYS):
            await assignment_cache.remember(unit, served)
            await keys.put(f"k:{unit}", "1", timedelta(minutes=1))
            await limiter.hit(f"rate:{unit}", 1, 60)

        await erasable_cache.erase(ERASURE, [f"{k}:{unit}" for k in ("k", "rate") for unit in GONE])
        for unit in (*GONE, STAYS):
            stays = unit == STAYS
            assert await assignment_cache.variants(unit, [X, OF_SHOPS]) == [A if stays else None, A]
            assert await keys.get([f"k:{unit}"]) == ["1" if stays else None]
            assert bool(await limiter.hit(f"rate:{unit}", 1, 60)) is stays


@pytest.mark.asyncio
class ErasableQueueContract:
    """This suite tests an adapter of `ErasableQueue`.

    It needs `erasable_queue`, and its `queue`.
    """

    async def test_only_the_users_messages_go_wherever_they_are(
        self, erasable_queue: ports.ErasableQueue, queue: ports.Queue
    ) -> None:
        bodies = [json.dumps({"user_id": u}, ensure_ascii=a) for u in GONE for a in (True, False)]
        await queue.send(bodies)
        dead, _in_flight = await queue.receive(2, 60)
        await queue.dead_letter(dead, "failed")
        others = [json.dumps({"user_id": STAYS, "reason": "42"}), "not JSON"]
        await queue.send(['{"user_id" :42}', *others])

        await erasable_queue.erase(ERASURE)
        assert await queue.depth() == ports.Depth(2, 0, 0)
        assert sorted(each.body for each in await queue.receive(9, 60)) == sorted(others)


@pytest.mark.asyncio
class ErasableGraphContract:
    """This suite tests an adapter of `ErasableGraph`.

    It needs `erasable_graph`, and its `graph`.
    """

    async def test_only_the_users_purchases_go(
        self, erasable_graph: ports.ErasableGraph, graph: ports.Graph
    ) -> None:
        receipt = ports.Receipt("r1", NOON, "Shop", (ports.Item("p1", "Milk"),))
        await graph.add([ports.Purchase(user, receipt) for user in (*GONE, STAYS)])
        await erasable_graph.erase(ERASURE)
        assert [(await graph.purchases(user)).receipts for user in GONE] == [0] * len(GONE)
        assert [each.name for each in (await graph.purchases(STAYS)).products] == ["Milk"]

import asyncio
from collections.abc import Sequence

import pytest

from adapters.contracts.samples import NOON, at, new_id
from domain.ports import (
    Cap,
    CompletionDecisions,
    Difference,
    Experiment,
    InputChanges,
    Metric,
    MetricAuditEntry,
    MetricChange,
    MetricStore,
    ResultStore,
    StoredMetric,
    StoredResults,
)


def _change(name: str, revision: int) -> MetricChange:
    metric = Metric(
        name=name, kind="sum", event="é'", where={"a": [1, "1"]}, cap=Cap(0.9), baseline_days=7
    )
    changes = (Difference("kind", None, "sum"),)
    entry = MetricAuditEntry(name, at(revision), "ada", "updated", revision, changes)
    return MetricChange(StoredMetric(metric, revision, NOON, at(revision)), entry)


@pytest.mark.asyncio
class MetricStoreContract:
    """This suite tests an adapter of `MetricStore`. It needs `metrics`."""

    async def test_a_metric_comes_back_whole_and_its_log_outlives_it(
        self, metrics: MetricStore
    ) -> None:
        b, a = _change("b", 1), _change("a", 1)
        await metrics.edit(lambda *_: [b, a])
        assert await metrics.load() == [a.metric, b.metric]
        deleted = MetricChange(None, MetricAuditEntry("a", at(2), "ada", "deleted", 2, ()))
        await metrics.edit(lambda *_: [deleted])
        assert await metrics.load() == [b.metric]
        assert await metrics.audit("a") == [a.entry, deleted.entry]

    async def test_edits_of_metrics_take_turns(self, metrics: MetricStore) -> None:
        def bump(_: Sequence[Experiment], stored: Sequence[StoredMetric]) -> list[MetricChange]:
            return [_change("a", stored[0].revision + 1 if stored else 1)]

        await asyncio.gather(*(metrics.edit(bump) for _ in range(6)))
        assert [entry.revision for entry in await metrics.audit("a")] == [1, 2, 3, 4, 5, 6]


@pytest.mark.asyncio
class ResultStoreContract:
    """This suite tests an adapter of `ResultStore`. It needs `results`."""

    async def test_the_result_that_was_computed_last_is_kept(self, results: ResultStore) -> None:
        experiment_id, document = new_id(), '{"é":0.1}'
        await results.note_try(experiment_id, NOON)
        assert await results.latest(experiment_id) is None
        for minutes in (1, 3, 2):
            await results.save(StoredResults(experiment_id, minutes, at(minutes), document))
        assert await results.latest(experiment_id) == StoredResults(
            experiment_id, 3, at(3), document
        )
        assert await results.tries() == {experiment_id: NOON}

    async def test_charts_are_kept_beside_results(self, results: ResultStore) -> None:
        drawn, other = new_id(), new_id()
        for document in ("[]", '["é"]'):
            await results.save_charts(drawn, document)
        assert await results.latest_of([drawn, other]) == []

        await results.save(stored := StoredResults(drawn, 1, NOON, "{}"))
        assert await results.latest_of([drawn, other]) == [stored]
        assert [await results.charts(id_) for id_ in (drawn, other)] == ['["é"]', None]

    async def test_one_holder_has_the_turn_until_it_runs_out(self, results: ResultStore) -> None:
        held = await asyncio.gather(*(results.hold_turn(name, NOON, at(1)) for name in "abc"))
        assert sum(held) == 1
        assert await results.hold_turn("abc"[held.index(True)], NOON, at(2))
        assert [await results.hold_turn("d", at(now), at(9)) for now in (1, 2)] == [False, True]

    async def test_each_job_has_a_turn_of_its_own(self, results: ResultStore) -> None:
        assert await results.hold_turn("a", NOON, at(1), "analyses")
        held = [await results.hold_turn(name, NOON, at(1), "splits") for name in "ba"]
        assert held == [True, False]

    async def test_the_last_count_of_each_split_is_kept(self, results: ResultStore) -> None:
        counted, only_tried = new_id(), new_id()
        await results.note_try(only_tried, NOON)
        for minutes, is_off in ((1, False), (2, True)):
            await results.note_split(counted, at(minutes), is_off)
        assert await results.splits() == {counted: (at(2), True)}
        assert await results.tries() == {only_tried: NOON}

    async def test_the_limit_of_expiry_never_goes_back(self, results: ResultStore) -> None:
        assert await results.expired_before() is None
        for minutes in (1, 3, 2):
            await results.note_expiry(at(minutes))
        assert await results.expired_before() == at(3)

    async def test_a_final_result_is_never_replaced(self, results: ResultStore) -> None:
        over, running = new_id(), new_id()
        for document in ('["é"]', "[]"):
            await results.keep_final(over, document)
        await results.save(StoredResults(over, 1, NOON, "{}"))
        assert [await results.final(id_) for id_ in (over, running)] == ['["é"]', None]


@pytest.mark.asyncio
class CompletionDecisionsContract:
    """This suite tests an adapter of `CompletionDecisions`. It needs `completions`."""

    async def test_the_first_decisions_are_never_replaced(
        self, completions: CompletionDecisions
    ) -> None:
        completed, running = new_id(), new_id()
        for document in ('["é"]', "[]"):
            await completions.keep_decisions(completed, document)
        assert [await completions.decisions(id_) for id_ in (completed, running)] == ['["é"]', None]


@pytest.mark.asyncio
class InputChangesContract:
    """This suite tests an adapter of `InputChanges`. It needs `input_changes`."""

    async def test_the_time_of_a_change_never_goes_back(self, input_changes: InputChanges) -> None:
        one, other, unchanged = new_id(), new_id(), new_id()
        await input_changes.note_change([one], at(3))
        await input_changes.note_change([other, one], at(2))
        assert await input_changes.changes([one, other, unchanged]) == {one: at(3), other: at(2)}
        assert await input_changes.changes([other]) == {other: at(2)}

    async def test_a_due_time_is_replaced_or_removed(self, input_changes: InputChanges) -> None:
        one, other = new_id(), new_id()
        for id_, due_at in ((one, at(3)), (other, at(1)), (one, at(2)), (other, None)):
            await input_changes.set_due_time(id_, due_at)
        assert await input_changes.due_times() == {one: at(2)}

"""The suites for the ports of `domain.ports.results`."""

import asyncio

import pytest

from adapters.contracts.samples import NOON, at, new_id
from domain.ports import (
    AnalysisAttempts,
    ChartStore,
    CompletionDecisions,
    InputChanges,
    LatestResults,
    Leases,
    ResultStore,
    RetentionStore,
    SampleRatioStore,
    StoredResults,
)


@pytest.mark.asyncio
class LatestResultsContract:
    """This suite tests an adapter of `LatestResults`. It needs `results`."""

    async def test_the_result_that_was_computed_last_is_kept(self, results: LatestResults) -> None:
        experiment_id, document = new_id(), '{"é":0.1}'
        assert await results.latest(experiment_id) is None
        for minutes in (1, 3, 2):
            await results.save(StoredResults(experiment_id, minutes, at(minutes), document))
        latest = StoredResults(experiment_id, 3, at(3), document)
        assert await results.latest(experiment_id) == latest
        assert await results.latest_of([experiment_id, new_id()]) == [latest]


@pytest.mark.asyncio
class ChartStoreContract:
    """This suite tests an adapter of `ChartStore`. It needs `results`."""

    async def test_the_charts_that_were_saved_last_are_kept(self, results: ChartStore) -> None:
        drawn, other = new_id(), new_id()
        for document in ("[]", '["é"]'):
            await results.save_charts(drawn, document)
        assert [await results.charts(id_) for id_ in (drawn, other)] == ['["é"]', None]


@pytest.mark.asyncio
class LeasesContract:
    """This suite tests an adapter of `Leases`. It needs `results`."""

    async def test_one_holder_has_the_lease_until_it_expires(self, results: Leases) -> None:
        held = await asyncio.gather(*(results.hold_turn(name, NOON, at(1)) for name in "abc"))
        assert sum(held) == 1
        assert await results.hold_turn("abc"[held.index(True)], NOON, at(2))
        assert [await results.hold_turn("d", at(now), at(9)) for now in (1, 2)] == [False, True]

    async def test_each_job_has_a_lease_of_its_own(self, results: Leases) -> None:
        assert await results.hold_turn("a", NOON, at(1), "analyses")
        held = [await results.hold_turn(name, NOON, at(1), "splits") for name in "ba"]
        assert held == [True, False]


@pytest.mark.asyncio
class AnalysisAttemptsContract:
    """This suite tests an adapter of `AnalysisAttempts`. It needs `results`."""

    async def test_the_last_attempt_is_kept(self, results: AnalysisAttempts) -> None:
        experiment_id = new_id()
        for minutes in (1, 2):
            await results.note_try(experiment_id, at(minutes))
        assert await results.tries() == {experiment_id: at(2)}


@pytest.mark.asyncio
class SampleRatioStoreContract:
    """This suite tests an adapter of `SampleRatioStore`. It needs `results`."""

    async def test_the_last_count_of_each_split_is_kept(self, results: SampleRatioStore) -> None:
        counted = new_id()
        for minutes, is_off in ((1, False), (2, True)):
            await results.note_split(counted, at(minutes), is_off)
        assert await results.splits() == {counted: (at(2), True)}


@pytest.mark.asyncio
class RetentionStoreContract:
    """This suite tests an adapter of `RetentionStore`. It needs `results`."""

    async def test_the_limit_of_expiry_never_goes_back(self, results: RetentionStore) -> None:
        assert await results.expired_before() is None
        for minutes in (1, 3, 2):
            await results.note_expiry(at(minutes))
        assert await results.expired_before() == at(3)

    async def test_a_final_result_is_never_replaced(self, results: RetentionStore) -> None:
        over, running = new_id(), new_id()
        for document in ('["é"]', "[]"):
            await results.keep_final(over, document)
        assert [await results.final(id_) for id_ in (over, running)] == ['["é"]', None]


@pytest.mark.asyncio
class ResultStoreContract(
    LatestResultsContract,
    ChartStoreContract,
    LeasesContract,
    AnalysisAttemptsContract,
    SampleRatioStoreContract,
    RetentionStoreContract,
):
    """This suite tests an adapter that has all six ports of `ResultStore`. It needs `results`."""

    async def test_what_one_port_keeps_does_not_change_another(self, results: ResultStore) -> None:
        tried, counted = new_id(), new_id()
        await results.note_try(tried, NOON)
        await results.save_charts(tried, "[]")
        await results.keep_final(tried, '["é"]')
        await results.note_split(counted, at(2), True)
        assert await results.latest(tried) is None
        assert await results.latest_of([tried, counted]) == []

        await results.save(stored := StoredResults(tried, 1, at(1), "{}"))
        assert await results.latest_of([tried, counted]) == [stored]
        assert await results.tries() == {tried: NOON}
        assert await results.splits() == {counted: (at(2), True)}
        assert await results.charts(tried) == "[]"
        assert await results.final(tried) == '["é"]'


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

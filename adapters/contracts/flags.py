import asyncio
from collections.abc import Sequence
from decimal import Decimal

import pytest

from adapters.contracts.samples import NOON, at
from domain.ports import (
    Condition,
    Difference,
    Erasure,
    Experiment,
    ExperimentStore,
    FlagAuditEntry,
    FlagChange,
    FlagDefinition,
    FlagRule,
    FlagStore,
    Metric,
    MetricAuditEntry,
    MetricChange,
    MetricStore,
    StoredFlag,
    StoredMetric,
)


def _change(name: str, revision: int = 1, *changes: Difference) -> FlagChange:
    condition = Condition("email", "ends_with", ["@é'"], ignore_case=True)
    rule = FlagRule(targeting=(condition,), share=Decimal("0.57"), value={"bb": Decimal("1.0")})
    definition = FlagDefinition(name=name, default={"bb": 1, "a": True}, rules=(rule,))
    entry = FlagAuditEntry(name, at(revision), "ada", "updated", revision, changes, "a reason")
    return FlagChange(StoredFlag(definition, "object", revision, NOON, at(revision)), entry)


def _deletion(name: str) -> FlagChange:
    return FlagChange(None, FlagAuditEntry(name, at(9), "ada", "deleted", 9, ()))


def _listing(*unit_ids: str) -> Difference:
    condition = {"attribute": "unit_id", "op": "in", "value": [*unit_ids]}
    return Difference("rules[0].targeting", None, [condition])


@pytest.mark.asyncio
class FlagStoreContract:
    """This suite tests an adapter of `FlagStore`.

    It needs `flag_store`, and the same store's `experiments` and `metrics`.
    """

    async def test_a_flag_comes_back_whole_and_its_log_outlives_it(
        self, flag_store: FlagStore
    ) -> None:
        b, a = _change("b"), _change("a", 1, Difference("default", None, Decimal("0.10")))
        await flag_store.edit(lambda *_: [b, a])
        loaded = await flag_store.load()
        assert loaded == [a.flag, b.flag]
        assert repr(loaded[0].definition) == repr(a.flag and a.flag.definition)
        await flag_store.edit(lambda *_: [_deletion("a")])
        assert await flag_store.load() == [b.flag]
        assert await flag_store.audit("a") == [a.entry, _deletion("a").entry]

    async def test_edits_of_flags_are_serialized(self, flag_store: FlagStore) -> None:
        def bump(
            _: Sequence[Experiment], __: Sequence[StoredMetric], stored: Sequence[StoredFlag]
        ) -> list[FlagChange]:
            return [_change("a", stored[0].revision + 1 if stored else 1)]

        await asyncio.gather(*(flag_store.edit(bump) for _ in range(6)))
        assert [entry.revision for entry in await flag_store.audit("a")] == [1, 2, 3, 4, 5, 6]

    async def test_one_edit_commits_flags_and_metrics(
        self, flag_store: FlagStore, metrics: MetricStore
    ) -> None:
        metric = StoredMetric(Metric(name="m", kind="rate", event="e"), 1, NOON, NOON)
        change = MetricChange(metric, MetricAuditEntry("m", NOON, "ada", "created", 1, ()))
        await flag_store.edit(lambda *_: [change, _change("a")])
        assert [each.definition.name for each in await metrics.load()] == ["m"]
        assert [each.name for each in await flag_store.load()] == ["a"]

    async def test_the_version_changes_with_a_flag_and_not_with_a_read(
        self, flag_store: FlagStore, experiments: ExperimentStore
    ) -> None:
        versions = [await experiments.version()]
        for change in (_change("a"), _change("a", 2), _deletion("a")):
            await flag_store.edit(lambda *_, change=change: [change])
            versions.append(await experiments.version())
            await flag_store.note_reads({"a": NOON})
            assert await experiments.version() == versions[-1]
        assert len(set(versions)) == 4

    async def test_the_latest_read_is_kept_until_the_flag_is_deleted(
        self, flag_store: FlagStore
    ) -> None:
        await flag_store.edit(lambda *_: [_change("a"), _change("b"), _change("unread")])
        await flag_store.note_reads({"a": at(5), "b": at(1), "unknown": at(1)})
        await flag_store.note_reads({"a": at(2), "b": at(3)})
        await flag_store.edit(lambda *_: [_change("a", 2)])
        assert await flag_store.last_reads() == {"a": at(5), "b": at(3)}
        await flag_store.edit(lambda *_: [_deletion("a")])
        assert await flag_store.last_reads() == {"b": at(3)}

    async def test_an_erased_id_leaves_the_logs_of_flags_on_users(
        self, flag_store: FlagStore
    ) -> None:
        listed, of_homes = _listing('é"1', "u2"), Difference("unit_type", None, "household")
        await flag_store.edit(lambda *_: [_change("a", 1, listed), _change("h", 1, of_homes)])
        await flag_store.edit(lambda *_: [_deletion("a"), _change("h", 2, listed)])
        await flag_store.erase(Erasure(('é"1',), ("user",), ()))
        assert (await flag_store.audit("a"))[0].changes == (_listing("u2"),)
        assert (await flag_store.audit("h"))[1].changes == (listed,)

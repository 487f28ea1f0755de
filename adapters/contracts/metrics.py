import asyncio
from collections.abc import Sequence

import pytest

from adapters.contracts.samples import NOON, at
from domain.ports import (
    Cap,
    Difference,
    Experiment,
    Metric,
    MetricAuditEntry,
    MetricChange,
    MetricStore,
    StoredMetric,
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

    async def test_edits_of_metrics_are_serialized(self, metrics: MetricStore) -> None:
        def bump(_: Sequence[Experiment], stored: Sequence[StoredMetric]) -> list[MetricChange]:
            return [_change("a", stored[0].revision + 1 if stored else 1)]

        await asyncio.gather(*(metrics.edit(bump) for _ in range(6)))
        assert [entry.revision for entry in await metrics.audit("a")] == [1, 2, 3, 4, 5, 6]

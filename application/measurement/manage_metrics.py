"""Create, read, change and delete metrics."""

from application.experiments.definitions import Definitions
from domain.experiments.experiment import Difference, Experiment
from domain.measurement.editing import MetricEditor, metric_named
from domain.measurement.library import Library
from domain.measurement.metric import MetricAuditEntry, MetricChange, StoredMetric
from domain.ports import MetricStore


class ManageMetrics:
    """Create, read, change and delete metrics."""

    def __init__(self, definitions: Definitions, store: MetricStore) -> None:
        self._edit = definitions.edit_with_metrics
        self._store = store

    async def all(self) -> dict[str, StoredMetric]:
        return {metric.definition.name: metric for metric in await self._store.load()}

    async def library(self) -> Library:
        return {name: stored.definition for name, stored in (await self.all()).items()}

    async def get(self, name: str) -> StoredMetric:
        return metric_named(await self.all(), name)

    async def create(self, actor: str, document: object) -> StoredMetric:
        [change] = await self._edit(actor, lambda editor: editor.create(document))
        assert isinstance(change, MetricChange)
        assert change.metric
        return change.metric

    async def patch(
        self, actor: str, name: str, fields: object, revision: int | None = None
    ) -> StoredMetric:
        match await self._edit(actor, lambda editor: editor.patch(name, fields, revision)):
            case [MetricChange(metric=StoredMetric() as changed)]:
                return changed
        return await self.get(name)

    async def preview(
        self, name: str, fields: object, revision: int | None
    ) -> tuple[list[Difference], list[Experiment]]:
        """Return what a patch would change, and the launched experiments that use the metric."""
        differences: list[Difference] = []
        affected: list[Experiment] = []

        def without_storing(editor: MetricEditor) -> list[MetricChange]:
            made = editor.patch(name, fields, revision)
            differences[:] = made[0].entry.changes if made else ()
            affected[:] = editor.judged_by(name)
            return []

        await self._edit("", without_storing)
        return differences, affected

    async def delete(self, actor: str, name: str, revision: int | None = None) -> None:
        await self._edit(actor, lambda editor: editor.delete(name, revision))

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        """Return a metric's audit log. A deleted metric's can still be read."""
        entries = await self._store.audit(name)
        if not entries:
            await self.get(name)
        return entries

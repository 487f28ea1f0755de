"""Create, read, change and delete metrics."""

from datetime import datetime
from typing import Annotated

from dishka import FromDishka
from litestar import Controller, delete, get, patch, post
from litestar.di import NamedDependency
from litestar.params import JSONBody, PathParameter
from msgspec import Struct
from msgspec.structs import asdict

from application.measurement.manage_metrics import ManageMetrics
from domain.measurement.metric import Metric, MetricAuditEntry, StoredMetric
from entrypoints.http.api.description import also
from entrypoints.http.api.documents import Document, patch_of
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, readers

Manage = FromDishka[ManageMetrics]
Name = Annotated[str, PathParameter(description="The metric's name")]


class NewMetric(Document):
    described_as = Metric


class ChangedMetric(Document):
    described_as = patch_of(Metric)


class ShownMetric(Metric, frozen=True, kw_only=True, forbid_unknown_fields=False):
    revision: int
    created_at: datetime
    updated_at: datetime


class MetricList(Struct):
    metrics: list[ShownMetric]


class MetricAuditLog(Struct):
    entries: list[MetricAuditEntry]


def _shown(metric: StoredMetric) -> ShownMetric:
    fields = asdict(metric)
    return ShownMetric(**asdict(fields.pop("definition")), **fields)


class MetricController(Controller):
    path = "/api/v1/metrics"

    @post(guards=[admins], responses=also(409))
    async def create_metric(
        self, data: JSONBody[NewMetric], caller: NamedDependency[Caller], manage: Manage
    ) -> ShownMetric:
        """Define a metric."""
        return _shown(await manage.create(caller.name, data.fields))

    @get(guards=[readers])
    async def list_metrics(self, manage: Manage) -> MetricList:
        """List metrics in order of name."""
        return MetricList([_shown(metric) for metric in (await manage.all()).values()])

    @get("/{name:str}", guards=[readers])
    async def get_metric(self, name: Name, manage: Manage) -> ShownMetric:
        """Read a metric."""
        return _shown(await manage.get(name))

    @patch("/{name:str}", guards=[admins], responses=also(409))
    async def patch_metric(
        self,
        name: Name,
        data: JSONBody[ChangedMetric],
        caller: NamedDependency[Caller],
        manage: Manage,
    ) -> ShownMetric:
        """Change the given fields of a metric.

        Null resets a field to its default, except that a null `cap` means no cap.
        """
        return _shown(await manage.patch(caller.name, name, data.fields))

    @delete("/{name:str}", guards=[admins], responses=also(409))
    async def delete_metric(
        self, name: Name, caller: NamedDependency[Caller], manage: Manage
    ) -> None:
        """Delete a metric that no experiment or other metric uses."""
        await manage.delete(caller.name, name)

    @get("/{name:str}/audit", guards=[readers])
    async def get_metric_audit_log(self, name: Name, manage: Manage) -> MetricAuditLog:
        """List who changed the metric, what they changed and when, oldest first."""
        return MetricAuditLog(await manage.audit(name))

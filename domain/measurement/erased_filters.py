"""A metric's filter, and its audit log, without the ids of an erased user."""

from collections.abc import Collection
from typing import Any

from msgspec.structs import replace

from domain.experiments.experiment import Difference
from domain.experiments.id_values import ERASED, means_the_user
from domain.measurement.metric import MetricAuditEntry
from domain.measurement.properties import as_text


def where_without(
    where: dict[str, Any], unit_ids: Collection[str], unit_types: Collection[str]
) -> dict[str, Any]:
    """Remove erased ids from a metric's filter.

    A key that has no value left gets a placeholder, since without the key every event would pass.
    """
    kept = {}
    for key, value in where.items():
        gone = {each for each in unit_ids if means_the_user(key, each, unit_types)}
        choices = value if isinstance(value, list) else [value]
        left = [each for each in choices if as_text(each) not in gone] or [ERASED]
        kept[key] = left if isinstance(value, list) else left[0]
    return kept


def metric_entry_without(
    entry: MetricAuditEntry, unit_ids: Collection[str], unit_types: Collection[str]
) -> MetricAuditEntry:
    """Remove erased ids from the filters in a metric's audit entry."""

    def without(change: Difference) -> Difference:
        before, after = (
            side and where_without(side, unit_ids, unit_types)
            for side in (change.before, change.after)
        )
        return Difference(change.field, before, after)

    changes = (without(each) if each.field == "where" else each for each in entry.changes)
    return replace(entry, changes=tuple(changes))

"""Conversions in this process."""

from collections import defaultdict
from collections.abc import Sequence

from domain.ports import (
    AddedConversions,
    Conversion,
    Erasure,
    KeyUse,
    check_device_metric_limit,
    check_metric_limit,
    use_key,
)


class MemoryConversions:
    """This stores conversions in this process."""

    def __init__(self) -> None:
        # Each with whether a device sent it.
        self.rows: defaultdict[str, list[tuple[Conversion, bool]]] = defaultdict(list)
        self.key_conflicts: defaultdict[str, set[tuple[str, str, str]]] = defaultdict(set)
        self._uses: defaultdict[tuple[str, str], list[KeyUse]] = defaultdict(list)
        self._backend_metrics: defaultdict[str, set[str]] = defaultdict(set)
        self._device_metrics: defaultdict[str, dict[str, str]] = defaultdict(dict)

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        of_backends = self._backend_metrics[experiment_id]
        brought_by = self._device_metrics[experiment_id]
        if by_device and conversions:
            check_device_metric_limit(brought_by, of_backends, conversions[0].unit_id, conversions)
        else:
            check_metric_limit(of_backends, conversions)
        recorded = conflicts = 0
        for sent in conversions:
            key = sent.idempotency_key
            outcome = use_key(self._uses[experiment_id, key], sent, by_device) if key else "new"
            if outcome == "new":
                recorded += 1
                self.rows[experiment_id].append((sent, by_device))
                if not by_device:
                    of_backends.add(sent.metric)
                elif sent.metric not in of_backends:
                    brought_by.setdefault(sent.metric, sent.unit_id)
            elif outcome == "conflict":
                conflicts += 1
                self.key_conflicts[experiment_id].add((key or "", sent.unit_id, sent.metric))
        return AddedConversions(recorded, conflicts)

    def erase(self, erasure: Erasure) -> None:
        gone = erasure.unit_ids
        for id_ in erasure.experiment_ids:
            self.rows[id_] = [row for row in self.rows[id_] if row[0].unit_id not in gone]
            self.key_conflicts[id_] = {c for c in self.key_conflicts[id_] if c[1] not in gone}
            brought_by = self._device_metrics[id_]
            brought_by |= {name: "" for name, unit_id in brought_by.items() if unit_id in gone}
        for (id_, key), uses in list(self._uses.items()):
            if id_ in erasure.experiment_ids:
                uses[:] = [use for use in uses if use.unit_id not in gone]
            if not uses:
                del self._uses[id_, key]

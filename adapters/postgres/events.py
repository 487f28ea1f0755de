"""Exposures: one set-based statement for a batch. Small requests share it, and its commit."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter

from adapters.postgres.arrays import array_text, columns_from, json_array_text
from adapters.postgres.conversions import PostgresConversions
from adapters.postgres.database import Connection, Database
from adapters.postgres.reports import PostgresReports
from adapters.support.batching import SMALL_REQUEST, Batcher
from domain.measurement.events import seen_again
from domain.ports import Conversion, Exposure

_SAME_VARIANT = "first.variant_id = excluded.variant_id"
_MOVES_BACK = f"{_SAME_VARIANT} AND excluded.occurred_at < first.occurred_at"
_GIVES_WAY = f"first.needs_assignment AND NOT excluded.needs_assignment AND NOT {_SAME_VARIANT}"
_later_if = "CASE WHEN {0} THEN excluded.{1} ELSE first.{1} END".format
# Rows arrive sorted by key, because overlapping batches in different orders would deadlock.
# The update is `events.seen_again`. A row that was inserted, not updated, has no xmax.
_ADD_EXPOSURES = f"""
    WITH written AS (
        INSERT INTO exp.exposures AS first (experiment_id, user_id, variant_id, occurred_at, dated,
                                            awaits_assignment, attributes, needs_assignment)
        SELECT $1, {columns_from(2, "text", "uuid", "timestamptz", "boolean", "boolean")},
               {columns_from(7, "jsonb", "boolean")}
        ON CONFLICT (experiment_id, user_id) DO UPDATE
        SET elsewhere_at = CASE WHEN {_GIVES_WAY} THEN NULL
                                WHEN {_SAME_VARIANT} THEN first.elsewhere_at
                                ELSE least(first.elsewhere_at, excluded.occurred_at) END,
            occurred_at = {_later_if(f"{_GIVES_WAY} OR {_MOVES_BACK}", "occurred_at")},
            dated = {_later_if(f"{_GIVES_WAY} OR {_MOVES_BACK}", "dated")},
            variant_id = {_later_if(_GIVES_WAY, "variant_id")},
            attributes = {_later_if(_GIVES_WAY, "attributes")},
            awaits_assignment = {_later_if(_GIVES_WAY, "awaits_assignment")},
            needs_assignment = excluded.needs_assignment
        WHERE CASE WHEN first.needs_assignment <> excluded.needs_assignment
                       THEN first.needs_assignment
                   WHEN {_SAME_VARIANT} THEN excluded.occurred_at < first.occurred_at
                   ELSE excluded.occurred_at < coalesce(first.elsewhere_at, 'infinity') END
        RETURNING xmax = 0 AS inserted, user_id
    )
    SELECT count(*), array_agg(user_id) FILTER (WHERE $9) FROM written WHERE inserted
"""


class PostgresExposures(PostgresReports):
    """This stores exposures in PostgreSQL, and inherits the reports on them."""

    def __init__(self, database: Database, conversions: PostgresConversions) -> None:
        super().__init__(database)
        self._conversions = conversions
        self._small_adds = Batcher(self._add_together)

    async def add_exposures(self, experiment_id: str, exposures: Sequence[Exposure]) -> int:
        if len(exposures) <= SMALL_REQUEST:
            return await self._small_adds.submit((experiment_id, exposures))
        work = partial(_add, experiment_id, exposures, with_ids=False)
        return (await self._database.transaction(work, "batch", repeatable=True))[0]

    async def add_conversions(self, experiment_id: str, conversions: Sequence[Conversion]) -> int:
        return (await self._conversions.add(experiment_id, conversions, by_device=False)).recorded

    async def _add_together(self, requests: list[tuple[str, Sequence[Exposure]]]) -> list[int]:
        by_experiment: defaultdict[str, list[Exposure]] = defaultdict(list)
        for experiment_id, exposures in requests:
            by_experiment[experiment_id] += exposures

        async def work(connection: Connection) -> list[int]:
            new = {
                id_: (await _add(id_, by_experiment[id_], connection, with_ids=True))[1]
                for id_ in sorted(by_experiment)
            }
            counts = []
            for id_, exposures in requests:  # A new unit is the first request's that has it.
                own = new[id_] & {exposure.unit_id for exposure in exposures}
                new[id_] -= own
                counts.append(len(own))
            return counts

        return await self._database.transaction(work, "batch", repeatable=True)


async def _add(
    experiment_id: str, exposures: Sequence[Exposure], connection: Connection, *, with_ids: bool
) -> tuple[int, set[str]]:
    """How many units are new, and if asked for, which."""
    recorded = 0
    new: set[str] = set()
    for rows in _rounds(sorted(exposures, key=attrgetter("unit_id"))):
        [(count, unit_ids)] = await connection.fetch(
            _ADD_EXPOSURES,
            experiment_id,
            array_text([row.unit_id for row in rows]),
            array_text([row.variant_id for row in rows]),
            array_text([row.occurred_at for row in rows]),
            array_text([row.dated for row in rows]),
            array_text([row.awaits_assignment for row in rows]),
            json_array_text([row.attributes for row in rows]),
            array_text([row.needs_assignment for row in rows]),
            with_ids,
        )
        recorded += count
        new.update(unit_ids or ())
    return recorded, new


def _rounds(exposures: list[Exposure]) -> list[list[Exposure]]:
    """A statement can touch a row only once, so a unit's second variant waits for a second round.

    The first round locks every unit's row, so the others cannot deadlock.
    """
    if len({exposure.unit_id for exposure in exposures}) == len(exposures):
        return [exposures]
    rounds: defaultdict[int, list[Exposure]] = defaultdict(list)
    for _, of_one_unit in groupby(exposures, attrgetter("unit_id")):
        alike: dict[tuple[str, bool], Exposure] = {}
        for exposure in of_one_unit:
            kind = exposure.variant_id, exposure.needs_assignment
            alike[kind] = seen_again(alike.get(kind, exposure), exposure)
        for number, exposure in enumerate(alike.values()):
            rounds[number].append(exposure)
    return list(rounds.values())

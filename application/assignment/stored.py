"""The variants that a unit is bound to already, for those who only look."""

from collections.abc import Collection

from domain.assignment.entry import Assignment, CompiledExperiment
from domain.identifiers import is_anonymous
from domain.ports import AssignmentStore, Identities


async def stored_assignments(
    unit_id: str,
    experiments: Collection[CompiledExperiment],
    store: AssignmentStore,
    identities: Identities,
) -> dict[str, Assignment]:
    """By experiment. Where a linked id has none yet, it is its user's, as it would get that."""
    rows = await store.find(unit_id, [each.id for each in experiments])
    shared = [each.id for each in experiments if each.definition.anonymous]
    if shared and is_anonymous(unit_id):
        for owner in (await identities.owners([unit_id])).values():
            rows = [*await store.find(owner, shared), *rows]
    return {row.experiment_id: row for row in rows}

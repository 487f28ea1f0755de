import pytest

from application.experiments.definitions import Definitions
from domain.errors import NotFound, Stale
from tests.support.experiments import as_sent, document


async def test_an_edit_is_in_force_here_at_once_and_elsewhere_after_a_refresh(world):
    await world.create()
    elsewhere = world.process().get(Definitions)
    await elsewhere.refresh()
    await world.patch(status="paused")
    statuses = [each.get("x").definition.status for each in (world.definitions, elsewhere)]
    assert statuses == ["paused", "active"]
    await elsewhere.refresh()
    assert elsewhere.get("x").definition.status == "paused"


async def test_an_edit_of_an_earlier_revision_changes_nothing(world):
    await world.create()
    await world.patch(traffic=0.5)
    with pytest.raises(Stale):
        await world.manage.patch("bo", "x", {"traffic": 0}, revisions=[1])
    assert [entry.actor for entry in await world.manage.audit("x")] == ["ada", "ada"]


async def test_a_dry_run_reports_and_stores_nothing(world):
    [applied], *_ = await world.manage.apply("ada", as_sent([document()]), dry_run=True)
    assert applied.action == "created"
    with pytest.raises(NotFound):
        await world.manage.get("x")

"""A plug-in that lacks an optional port, or a newer field, keeps working."""

import pytest

from adapters.compat import erasure, events, flags, store
from application.analysis.get_results import GetResults
from application.analysis.refresh_results import RefreshResults
from application.erasure.erase import Erase
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from domain import ports
from entrypoints.http.api.event_items import SentExposureTo
from tests.application.analysis.test_analyse import happen, start
from tests.support.experiments import as_sent, document, variants
from tests.support.world import World


@pytest.fixture
def world():
    return World()


async def test_a_store_that_may_reorder_keys_sees_no_change_in_their_order(world):
    definitions = world.process({ports.KeyOrder: store.UnorderedKeys()}).get(Definitions)
    for config, changes in (({"a": 1, "b": 2}, 1), ({"b": 2, "a": 1}, 0)):
        sent = as_sent([document(config_format="plain", variants=variants(1, config=config))])
        made = await definitions.edit("ada", lambda editor, sent=sent: editor.apply(sent, False)[0])
        assert len(made) == changes


async def test_a_store_without_flags_keeps_experiments_and_names_the_slot_for_a_flag(world):
    process = world.process({ports.FlagStore: flags.NoFlags(world.metric_store)})
    manage, sent = process.get(ManageExperiments), as_sent([document()])
    with pytest.raises(ports.Unusable, match="store slot's adapter does not implement FlagStore"):
        await manage.apply("ada", sent, [], [{"name": "f", "default": False}])
    assert await manage.all() == []
    await manage.apply("ada", sent)
    await process.get(Erase)("ada", "u1")
    assert len(await manage.all()) == 1


async def test_an_erasure_still_ends_and_takes_the_id_out_of_the_latest_results(world, caplog):
    await start(world, {"primary": "bought", "segments": ["account"]}, (2, 2))
    seen = SentExposureTo(unit_id="u7", experiment="x", variant="a", attributes={"account": "u7"})
    await world.track([seen], [])
    await world.worker().refresh(experiment := await world.manage.get("x"))
    stand_ins = {
        ports.PendingErasures: erasure.NoPendingErasures(),
        ports.ErasableAnalysis: erasure.ErasureOfLatestResults(world.results),
    }

    await world.process(stand_ins).get(Erase)("ada", "u7")
    latest = (await world.results.latest(experiment.id)).document
    assert ("u7" in latest, "(erased)" in latest) == (False, True)
    assert "does not implement ErasableAnalysis" in caplog.text


async def test_an_events_adapter_of_an_earlier_release_is_not_asked_for_a_follow_up(world):
    class AsReleased:
        async def sums(self, query):
            return [ports.Sums(each.cap, each.cells) for each in await world.tracked.sums(query)]

    wrapped = events.EventsOfAnEarlierRelease(AsReleased(), world.events)
    get_results = world.process({ports.TrackedEvents: wrapped}).get(GetResults)
    await start(world, {"primary": "bought", "min_days": 7})
    await happen(world, "buy", 200, 400)
    found = (await get_results(await world.manage.get("x"))).read().analysis
    assert [check.name for check in found.checks] == ["too_soon"]
    followed_up = {"primary": "bought", "follow_up_days": 7}
    with pytest.raises(ports.Unusable, match="events slot"):
        await get_results(await world.patch(status="completed", analysis=followed_up))


async def test_with_a_store_that_keeps_no_changes_a_running_experiment_is_always_analysed(world):
    await start(world, {"primary": "bought"}, (2, 2))
    changes = store.UnsharedChanges(world.experiments, world.clock)
    worker = world.process({ports.InputChanges: changes}).get(RefreshResults)
    for _ in range(3):
        world.clock.advance(seconds=61)
        await worker()
    assert world.calls.count("tracked.sums") == 3

"""A store that lacks the optional ports for erasure and for the order of keys keeps working."""

import pytest

from adapters.compat import erasure, store
from application.erasure.erase import Erase
from application.experiments.definitions import Definitions
from domain import ports
from entrypoints.http.api.event_items import SentExposureTo
from tests.application.analysis.test_analyse import start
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
    assert "has no ErasableAnalysis" in caplog.text

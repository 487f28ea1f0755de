"""The packed TypeScript client follows the rules of every client, on a server and on a device."""

import shutil
from pathlib import Path

import pytest

from tests.support.scenarios import Driver, run_scenario, scenario_service, scenarios_for


@pytest.fixture(scope="module")
def service(postgres):
    with scenario_service(postgres) as running:
        yield running


@pytest.fixture(scope="module")
def driver(app):
    shutil.copy(Path(__file__).with_name("driver.mjs"), app)
    with Driver(["node", "driver.mjs"], cwd=app) as running:
        yield running


@pytest.mark.parametrize(("kind", "scenario"), scenarios_for("server", "device"))
def test_scenario(service, driver, kind, scenario):
    run_scenario(service, driver, kind, scenario)

"""The Python clients follow the rules of every client."""

import sys
from pathlib import Path

import pytest

from tests.support.manual import ROOT
from tests.support.scenarios import Driver, run_scenario, scenario_service, scenarios_for
from tests.support.service import environment

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def service(postgres):
    with scenario_service(postgres) as running:
        yield running


@pytest.fixture(scope="module", params=["sync", "async"])
def driver(request):
    command = [sys.executable, Path(__file__).with_name("driver.py"), request.param]
    with Driver(command, env=environment({"PYTHONPATH": str(ROOT / "clients/python")})) as running:
        yield running


@pytest.mark.parametrize(("kind", "scenario"), scenarios_for("server"))
def test_scenario(service, driver, kind, scenario):
    run_scenario(service, driver, kind, scenario)

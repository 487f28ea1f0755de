import pytest

from application.analysis.report import Report
from application.experiments.manage import ManageExperiments
from entrypoints.bootstrap import demo_prompt
from entrypoints.bootstrap.demo import add_examples
from entrypoints.bootstrap.wiring import build_container
from tests.support.service import MEMORY


@pytest.mark.slow
async def test_the_prompt_example_of_an_earlier_release_gets_no_generated_events():
    async with build_container(MEMORY) as container:
        manage = await container.get(ManageExperiments)
        await manage.apply("the demo", [demo_prompt.DEFINITION | {"analysis": None}], [])
        await add_examples(container)
        report = await container.get(Report)
        assert (await report.ingestion("loyalty_points")).exposures_total
        assert not (await report.ingestion("assistant_prompt")).exposures_total
        assert (await manage.get("assistant_prompt")).revision == 1

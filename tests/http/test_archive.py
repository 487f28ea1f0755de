from tests.support.service import definition

ONE = "/api/v1/experiments/old"
UNIT = {"unit_id": "qa", "requested_experiments": ["old"]}


async def traces(admin):
    """Where the experiment shows, after a caller has asked for it and sent it an exposure."""
    answer = (await admin.post("/api/v1/assignments", json=UNIT)).json()
    seen = {"exposures": [{"unit_id": "u1", "variant": "control"}]}
    assert (await admin.post(f"{ONE}/exposures", json=seen)).status_code == 200
    flags = await admin.post("/ofrep/v1/evaluate/flags", json={"context": {"targetingKey": "u1"}})
    places = {
        "assignment": answer["assignments"],
        "bulk": flags.json()["flags"],
        "list": (await admin.get("/api/v1/experiments")).json()["experiments"],
        "whole list": (await admin.get("/api/v1/experiments?archived=true")).json()["experiments"],
        "instruments": 'experiment="old"' in (await admin.get("/metrics")).text,
    }
    return {place for place, found in places.items() if found}


async def test_an_archived_experiment_serves_nothing_keeps_its_results_and_comes_back(admin):
    shipped = definition("old", status="completed", winner="treatment", overrides={"qa": "control"})
    await admin.post("/api/v1/experiments", json=shipped)
    everywhere = await traces(admin)
    assert len(everywhere) == 5

    assert (await admin.patch(ONE, json={"archived": True})).json()["archived"] is True
    assert await traces(admin) == {"whole list"}
    assert (await admin.get(f"{ONE}/results")).json()["variants"][0]["units"] == 1
    explained = await admin.post(f"{ONE}/explain", json={"unit_id": "qa"})
    assert explained.json()["why"] == "The experiment is archived."

    await admin.patch(ONE, json={"archived": False})
    assert await traces(admin) == everywhere


async def test_only_a_completed_experiment_is_archived(admin):
    await admin.post("/api/v1/experiments", json=definition("old"))
    refused = await admin.patch(ONE, json={"archived": True})
    assert refused.json()["details"] == [
        {"field": "archived", "error": "can be set only on a completed experiment"}
    ]


async def test_a_file_brings_one_back_only_by_saying_so(admin):
    written = definition("old", status="completed", winner="control")
    await admin.post("/api/v1/experiments", json=written | {"archived": True})
    for document, action in ((written, "unchanged"), (written | {"archived": False}, "updated")):
        applied = await admin.post("/api/v1/apply", json={"experiments": [document]})
        assert applied.json()["changes"][0]["action"] == action

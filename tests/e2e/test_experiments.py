from concurrent.futures import ThreadPoolExecutor

from tests.support.service import definition


def test_an_experiment_is_created_read_changed_and_audited(service):
    sent = definition(status="draft", start_at="2026-01-05T10:00:00+02:00")
    created = service.http.post("/api/v1/experiments", json=sent)
    stored = created.json()
    assert (created.status_code, created.headers["etag"], stored["revision"]) == (201, '"1"', 1)
    assert stored["start_at"] == "2026-01-05T08:00:00Z"
    assert service.api("GET", f"experiments/{stored['id'].upper()}") == stored
    assert service.api("POST", "experiments", sent, 409)["error"] == "conflict"

    path = f"experiments/{stored['name']}"
    service.api("PATCH", path, {"status": "active"}, headers={"If-Match": '"1"'})
    stale = service.api("PATCH", path, {"traffic": 0}, 412, headers={"If-Match": '"1"'})
    assert stale["error"] == "precondition_failed"
    service.api("DELETE", path, expect=409)
    first, second = service.api("GET", f"{path}/audit")["entries"]
    assert (first["action"], second["actor"]) == ("created", "ada")
    assert second["changes"] == [{"field": "status", "before": "draft", "after": "active"}]


def test_a_draft_can_be_deleted(service):
    name = service.create(status="draft")
    service.api("DELETE", f"experiments/{name}", expect=204)
    assert service.api("GET", f"experiments/{name}", expect=404)["error"] == "not_found"


def test_the_list_is_paged_by_name(service):
    for name in ("zz_page_b", "zz_page_a", "zz_page_c"):
        service.create(name)
    first = service.api("GET", "experiments?cursor=zz_page&limit=2")
    second = service.api("GET", f"experiments?cursor={first['next_cursor']}")
    names = [each["name"] for each in first["experiments"] + second["experiments"]]
    assert (names, second["next_cursor"]) == (["zz_page_a", "zz_page_b", "zz_page_c"], None)


def test_of_racing_claims_on_a_layer_one_wins(service):
    names = [
        service.create(status="draft", layer={"name": "raced", "range": [0, 0.6]}) for _ in range(8)
    ]
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(
            lambda n: service.http.patch(f"/api/v1/experiments/{n}", json={"status": "active"}),
            names,
        )
    assert sorted(reply.status_code for reply in replies) == [200] + [409] * 7


def test_apply_is_all_or_nothing(service):
    fine, taken = definition(), definition(service.create(), status="draft")
    refused = service.api("POST", "apply", {"experiments": [fine, taken]}, 409)
    assert [detail["field"] for detail in refused["details"]] == ["experiments[1].status"]
    [change] = service.api("POST", "apply", {"experiments": [fine], "dry_run": True})["changes"]
    assert change["action"] == "created"
    service.api("GET", f"experiments/{fine['name']}", expect=404)

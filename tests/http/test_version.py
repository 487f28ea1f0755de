"""The version that tells a client when to drop the answers that it keeps."""

from datetime import UTC, datetime, timedelta

from adapters.system.clock import SystemClock
from tests.support.service import PUBLIC, definition


async def version(client):
    reply = await client.get("/api/v1/version", headers=PUBLIC)
    assert reply.headers["cache-control"] == "no-store"
    return reply.json()["version"]


async def test_it_changes_with_each_edit_erasure_start_and_end(admin, monkeypatch):
    start, seen = datetime.now(UTC) + timedelta(days=1), [await version(admin)]
    times = {"start_at": start.isoformat(), "end_at": (start + timedelta(days=2)).isoformat()}
    for method, path, body in [
        ("POST", "experiments", definition("x", **times)),
        ("PATCH", "experiments/x", {"status": "paused"}),
        ("PATCH", "experiments/x", {"status": "active"}),
        ("DELETE", "users/u1", None),
    ]:
        (await admin.request(method, f"/api/v1/{path}", json=body)).raise_for_status()
        seen.append(await version(admin))
    for days in (1, 3):
        monkeypatch.setattr(SystemClock, "now", lambda _, days=days: start + timedelta(days=days))
        seen.append(await version(admin))
    assert len(set(seen)) == len(seen)


async def test_it_does_not_change_with_assignments_or_events(admin):
    await admin.post("/api/v1/experiments", json=definition("x"))
    before = await version(admin)
    await admin.post("/api/v1/assignments", json={"unit_id": "u1", "requested_experiments": ["x"]})
    await admin.post("/api/v1/events", json={"events": [{"unit_id": "u1", "name": "a", "id": 1}]})
    assert await version(admin) == before

"""A real full disk: a small file system that only the service can see."""

import os
from contextlib import suppress
from pathlib import Path

from tests.support.processes import eventually
from tests.support.service import Sortition


def test_a_full_disk_gives_503_is_named_loses_nothing_and_heals_once_there_is_room(folder):
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    mount = 'mount -t tmpfs -o size=200m,mode=711 small "$0" && exec "$@"'
    with Sortition(
        {},
        "--data-dir",
        folder / "data",
        prefix=["unshare", "--mount", *as_user, "sh", "-c", mount, folder],
    ) as service:
        name = service.create()
        known = service.variant(name, "known")
        path, filler = (
            f"/api/v1/experiments/{name}/conversions",
            Path(f"/proc/{service.child.pid}/root{folder}/filler"),
        )
        with suppress(OSError), filler.open("wb", buffering=0) as file:
            for _ in range(200 * 16):
                file.write(bytes(65536))

        def send(batch):
            events = [
                {"user_id": "u", "metric": "m", "idempotency_key": f"{batch}-{n}"}
                for n in range(1000)
            ]
            return service.http.post(path, json={"conversions": events}).status_code

        statuses = [send(batch) for batch in range(5)]
        assert 503 in statuses
        assert set(statuses) <= {200, 503}
        assert "No space left" in service.output
        eventually(lambda: "has no space left on its disk" in service.problem("store"))
        assert service.http.get("/ready").status_code == 503
        assert service.variant(name, "known") == known

        filler.unlink()
        # An instance that is out of rotation gets no requests, so it must heal without any.
        eventually(lambda: service.http.get("/ready").json()["problems"] == {}, 60)
        for batch in range(5):
            eventually(lambda batch=batch: send(batch) == 200, 60)
        assert service.api("GET", f"experiments/{name}/ingestion")["conversions_total"] == 5000

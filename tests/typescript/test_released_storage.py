"""What a release's TypeScript client stored on a device still opens whole."""

import json
import subprocess

import pytest

from tests.released.clients import FOLDERS, experiment, result
from tests.support.service import MEMORY, TOKENS, Sortition
from tests.typescript.test_released_client import PROGRAM

LEAVE_BEHIND = """
    const sortition = onDevice({ onError() {}, gateway: gatewayOf("ann") });
    await sortition.identify("ann");
    await sortition.prefetch();
    globalThis.fetch = () => Promise.reject(new TypeError("The device is offline."));
    await sortition.variant(name, "own");
    sortition.track(name, { value: 7, properties: north });
    said.push(await sortition.anonymousId());
    await sortition.close();
"""
OPEN = """
    const limits = { maxAgeMs: 3_600_000, maxQueueBytes: 1 };
    const sortition = onDevice({ ...limits, gateway: gatewayOf("ann") });
    const online = fetch;
    globalThis.fetch = (url, request) => {
      if (!url.endsWith("/events")) said.push(url);
      return online(url, request);
    };
    said.push(await sortition.anonymousId(), sortition.person().unitId);
    said.push((await sortition.peek(name)).variant, await sortition.flush());
"""


@pytest.mark.parametrize("release", FOLDERS)
def test_the_ids_the_answers_and_the_queue_outlast_an_upgrade(
    release, released_apps, app, tmp_path
):
    with Sortition(TOKENS | MEMORY) as service:
        name = experiment(service, anonymous=True)

        def run(project, code):
            (project / "upgrade.js").write_text(PROGRAM % code)
            command = ["node", "upgrade.js", service.url, tmp_path / "storage.json", name]
            return json.loads(subprocess.check_output(command, cwd=project))["said"]

        [visitor] = run(released_apps[release], LEAVE_BEHIND)
        assert run(app, OPEN) == [visitor, "ann", "treatment", True]
        assert result(service, name) == {"treatment": (1, 7)}

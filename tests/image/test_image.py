"""The Dockerfile, built with buildah and run as the image's own user. This needs root.

No registry of images is needed: a Debian root with Python stands in for the base image.
"""

import json
import os
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil
import pytest

from tests.support.processes import Process, free_port, scratch_folder
from tests.support.servers import PLAIN_HTTP
from tests.support.service import ADMIN, TOKENS, definition

pytestmark = pytest.mark.timeout(1200)

ROOT = Path(__file__).parents[2]
DOCKERFILE = ROOT / "deploy/Dockerfile"
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


class Buildah:
    """It keeps its images in a folder of its own, and isolates a container by chroot alone."""

    def __init__(self, folder):
        storage = ["--root", folder / "images", "--runroot", folder / "state"]
        self.command = ["env", "BUILDAH_ISOLATION=chroot", "buildah", *storage]

    def __call__(self, *arguments):
        ended = subprocess.run([*self.command, *arguments], capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout[-3000:] + ended.stderr[-3000:]
        return ended.stdout.strip()


def make_base(buildah, name):
    container = buildah("from", "scratch")
    root = buildah("mount", container)
    packages = "--include=python3-venv,python-is-python3,ca-certificates"
    subprocess.run(["debootstrap", "--variant=minbase", packages, "bookworm", root], check=True)
    shutil.copyfile(CERTIFICATES, root + CERTIFICATES)  # So pip trusts what this machine trusts.
    path = "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
    buildah("config", "--env", path, "--env", f"PIP_CERT={CERTIFICATES}", container)
    buildah("commit", "--rm", container, name)


@pytest.fixture(scope="module")
def buildah():
    with scratch_folder() as folder:
        buildah = Buildah(folder)
        [base] = set(re.findall(r"^FROM (\S+)", DOCKERFILE.read_text(), re.MULTILINE))
        make_base(buildah, base)
        buildah("build", "--format=docker", "--pull-never", "-f", DOCKERFILE, "-t=sortition", ROOT)
        yield buildah


@pytest.fixture(scope="module")
def image(buildah):
    return json.loads(buildah("inspect", "--type=image", "sortition"))["Docker"]["config"]


@contextmanager
def serving(buildah, image, volume, port):
    """Run the image's own command in a new container, but on loopback and a free port."""
    container = buildah("from", "--pull-never", "sortition")
    # Otherwise buildah mounts a volume of its own over the one that it is given.
    buildah("config", "--volume=/data-", container)
    run = ["run", f"--volume={volume}:/data", *(f"--env={n}={v}" for n, v in TOKENS.items())]
    serve = [*image["Entrypoint"], *image["Cmd"], "--host", "127.0.0.1", "--port", port]
    command = [*buildah.command, *run, container, "--", *serve]
    with (
        Process(command, ready_text="is serving on") as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=ADMIN, **PLAIN_HTTP) as http,
    ):
        family = psutil.Process(process.child.pid).children(recursive=True)
        [server] = [each for each in family if each.name() == "sortition"]
        try:
            yield container, server, http
        finally:
            server.send_signal(signal.SIGTERM)
            stopped = process.child.wait(60)
        assert stopped == 0, process.output


def test_the_image_serves_as_its_own_user_and_its_data_outlives_a_container(buildah, image, folder):
    # An engine gives a new volume the owner of the folder that it covers.
    unused = buildah("from", "--pull-never", "sortition")
    covered = Path(buildah("mount", unused), "data").stat()
    os.chown(folder, covered.st_uid, covered.st_gid)
    port, asked = free_port(), {"unit_id": "u1", "requested_experiments": ["kept"]}

    with serving(buildah, image, folder, port) as (container, server, http):
        assert server.uids().real == int(image["User"]) != 0
        _, *health_check = image["Healthcheck"]["Test"]
        buildah(
            "run", container, "--", *(part.replace(":8000", f":{port}") for part in health_check)
        )
        assert http.post("/api/v1/experiments", json=definition("kept")).status_code == 201
        [first] = http.post("/api/v1/assignments", json=asked).json()["assignments"]
        assert http.get("/").status_code < 400

    with serving(buildah, image, folder, port) as (_, _, http):
        assert http.post("/api/v1/assignments", json=asked).json()["assignments"] == [first]

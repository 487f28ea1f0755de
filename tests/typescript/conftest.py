import json
import re
import subprocess
import tarfile

import pytest

from tests.browser.conftest import browser  # noqa: F401
from tests.released.clients import FOLDERS, packed
from tests.support.manual import ROOT
from tests.support.processes import scratch_folder


@pytest.fixture(scope="session")
def app():
    """A project outside the checkout, with the packed client, React and the official SDKs."""
    source = ROOT / "clients/typescript"
    with scratch_folder() as folder:
        subprocess.run(
            ["npm", "pack", "--silent", "--pack-destination", folder], cwd=source, check=True
        )
        install(*folder.glob("*.tgz"), folder)
        yield folder


@pytest.fixture(scope="session")
def released_apps():
    """The same for each release's client, by the name of the release."""
    with scratch_folder() as root:
        for release in FOLDERS:
            (root / release).mkdir()
            install(packed(release, "tgz"), root / release)
        yield {release: root / release for release in FOLDERS}


def install(tarball, folder):
    """The SDKs are of the versions that this client was developed with."""
    with tarfile.open(tarball) as archive:
        tools = json.load(archive.extractfile("package/package.json"))["devDependencies"]
    sdks = [f"{name}@{tools[name]}" for name in tools if re.search("openfeature|react", name)]
    (folder / "package.json").write_text('{"type": "module"}')
    command = ["npm", "install", "--silent", "--no-audit", "--no-fund", "--prefer-offline"]
    subprocess.run([*command, tarball, *sdks], cwd=folder, check=True)

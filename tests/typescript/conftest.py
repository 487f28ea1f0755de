import json
import subprocess

import pytest

from tests.browser.conftest import browser  # noqa: F401
from tests.support.manual import ROOT
from tests.support.processes import scratch_folder


@pytest.fixture(scope="session")
def app():
    """A project outside the checkout, with the packed client and the official SDKs."""
    source = ROOT / "clients/typescript"
    tools = json.loads((source / "package.json").read_text())["devDependencies"]
    sdks = [f"{name}@{version}" for name, version in tools.items() if "openfeature" in name]
    with scratch_folder() as folder:
        subprocess.run(
            ["npm", "pack", "--silent", "--pack-destination", folder], cwd=source, check=True
        )
        (folder / "package.json").write_text('{"type": "module"}')
        install = ["npm", "install", "--silent", "--no-audit", "--no-fund", "--prefer-offline"]
        subprocess.run([*install, *folder.glob("*.tgz"), *sdks], cwd=folder, check=True)
        yield folder

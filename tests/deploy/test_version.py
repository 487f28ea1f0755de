"""Everything that names a version names the one in `entrypoints/version.py`."""

import json
import re
import shutil
import subprocess
import sys

import sortition_client

from entrypoints.version import VERSION
from tests.support.manual import ROOT
from tests.support.service import MEMORY, Sortition, run


def wheel_of(source, folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    [wheel] = folder.glob("*.whl")
    return wheel.name


def test_the_command_the_api_and_the_dashboard_show_it_whatever_the_metadata_says(tmp_path):
    stale = tmp_path / "sortition-0.0.1.dist-info"
    stale.mkdir()
    (stale / "METADATA").write_text("Name: sortition\nVersion: 0.0.1\n")
    shown = run("--version", env={"PYTHONPATH": f"{tmp_path}:{ROOT}"})
    assert shown.stdout == f"sortition, version {VERSION}\n"
    with Sortition(MEMORY) as service:
        assert service.http.get("/schema/openapi.json").json()["info"]["version"] == VERSION
        assert f">Sortition {VERSION}</footer>" in service.http.get("/").text


def test_a_wheel_built_from_what_the_image_copies_has_it(tmp_path):
    (source := tmp_path / "source").mkdir()
    for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, source / name)
    assert wheel_of(source, tmp_path) == f"sortition-{VERSION}-py3-none-any.whl"


def test_the_python_client_has_it(tmp_path):
    assert sortition_client.__version__ == VERSION
    wheel = wheel_of(ROOT / "clients/python", tmp_path)
    assert wheel == f"sortition_client-{VERSION}-py3-none-any.whl"


def test_the_typescript_client_has_it():
    client = ROOT / "clients/typescript"
    assert json.loads((client / "package.json").read_text())["version"] == VERSION
    assert f'export const VERSION: string = "{VERSION}";' in (client / "src/version.ts").read_text()
    assert 'export { VERSION } from "./version.js";' in (client / "src/index.ts").read_text()


def test_the_swift_client_has_it():
    source = ROOT / "clients/swift/Sources/SortitionClient/Sortition.swift"
    assert f'public static let version = "{VERSION}"' in source.read_text()


def test_the_kotlin_client_has_it():
    client = ROOT / "clients/kotlin"
    named = r"sortition-client(?::|</artifactId>\s*<version>)([\d.]+)"
    for name in ("pom.xml", "example/pom.xml", "README.md"):
        assert set(re.findall(named, (client / name).read_text())) == {VERSION}

"""The packed client loads in the tools that apps use."""

import json
import shutil
import subprocess

import jwt

from tests.support import readmes
from tests.support.service import USER_SECRET
from tests.typescript.shop import TOOLS, bundle

EXPORTS = {
    "": "Sortition",
    "/react": "useVariant",
    "/server": "SortitionProvider",
    "/testing": "FakeSortition",
    "/tokens": "userToken",
    "/web": "SortitionProvider",
}
REQUIRE_ALL = f"""
for (const [path, name] of Object.entries({json.dumps(EXPORTS)})) {{
  if (typeof require(`sortition-client${{path}}`)[name] !== "function") throw new Error(path);
}}
"""


def test_every_entry_point_loads_by_require_and_has_types_there(app):
    (app / "required.cjs").write_text(REQUIRE_ALL)
    # Node before 20.19 cannot require an ES module, and this makes a later one as strict.
    is_lenient = subprocess.check_output(["node", "-p", "process.features.require_module"])
    strict = ["--no-experimental-require-module"] * (is_lenient.strip() == b"true")
    subprocess.run(["node", *strict, "required.cjs"], cwd=app, check=True)

    (app / "typed.cts").write_text("""
        import { Sortition } from "sortition-client";
        import { FakeSortition } from "sortition-client/testing";
        import { SortitionProvider } from "sortition-client/react";
        const client: Sortition = new FakeSortition();
        SortitionProvider({ client });
    """)
    tsc = [TOOLS / "tsc", "--noEmit", "--strict", "--skipLibCheck", "--target", "es2022"]
    subprocess.run([*tsc, "--module", "node16", "typed.cts"], cwd=app, check=True)


def test_every_entry_point_loads_in_a_tool_that_does_not_read_exports(app):
    """Metro before React Native 0.79 is one. Node stands in for it, on a copy with no `exports`."""
    copy = app / "old/node_modules/sortition-client"
    shutil.copytree(app / "node_modules/sortition-client", copy)
    manifest = json.loads((copy / "package.json").read_text())
    assert {path.removeprefix(".") for path in manifest.pop("exports")} == set(EXPORTS)
    (copy / "package.json").write_text(json.dumps(manifest))
    (app / "old/required.cjs").write_text(REQUIRE_ALL)
    subprocess.run(["node", "old/required.cjs"], cwd=app, check=True)


def test_a_bundle_for_a_device_has_nothing_of_node_of_the_signer_or_of_react(app):
    for code in ('export * from "sortition-client"', 'require("sortition-client")'):
        bundle(app, code, "--platform=browser", "--metafile=meta.json", "--outfile=bundle.js")
        inputs = set(json.loads((app / "meta.json").read_text())["inputs"]) - {"<stdin>"}
        assert {path.partition("/dist/")[0] for path in inputs} == {"node_modules/sortition-client"}


def test_jest_with_its_defaults_runs_the_example_of_the_test_double_and_signs_a_token(app):
    (project := app / "jest").mkdir()
    (project / "package.json").write_text("{}")
    [example] = readmes.examples("typescript", "cjs", "")
    (project / "example.test.js").write_text(example)
    (project / "all.test.js").write_text(f"""
        test("all", async () => {{
          {REQUIRE_ALL}
          const token = await require("sortition-client/tokens").userToken(42, "{USER_SECRET}");
          require("node:fs").writeFileSync("token", token);
        }}, 60_000);
    """)
    ended = subprocess.run([TOOLS / "jest"], cwd=project, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    token = (project / "token").read_text()
    assert jwt.decode(token, USER_SECRET, ["HS256"], audience="sortition")["sub"] == "42"

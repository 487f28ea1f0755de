"""The manual's examples run, and its tables are true."""

import re
import subprocess
import sys
from functools import partial

import msgspec
import pytest

from adapters import contracts
from adapters.kafka import instruments as kafka_instruments
from adapters.support import settings as built_in
from application import instruments
from domain import ports
from domain.analysis.checks import CHECKS
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.settings import ClientSettings, Settings, names_of
from entrypoints.cli.main import main
from tests.support.manual import PAGES, ROOT
from tests.support.processes import eventually, scratch_folder
from tests.support.servers import BIN
from tests.support.service import Sortition, environment


def blocks(text):
    """Those that say what they print, and the files that they need."""
    found = re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return [(kind, code) for kind, code in found if kind == "yaml" or "# -> " in code]


@pytest.fixture(scope="module")
def demo():
    with scratch_folder() as folder, Sortition({}, "--demo", "--data-dir", folder) as running:
        yield running


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if blocks(text)])
def test_the_examples_print_what_they_say(demo, page, tmp_path):
    env = environment({"SORTITION_URL": demo.url})
    env["PATH"] = f"{BIN}:{env['PATH']}"

    def prints(kind, code, expected):
        command = ["bash", "-ec", code] if kind == "sh" else [sys.executable, "-c", code]
        ended = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stderr
        return expected in ended.stdout

    for kind, code in blocks(PAGES[page]):
        code = code.replace("http://127.0.0.1:8000", demo.url).replace(".venv/bin/", "")
        if kind == "yaml":
            (tmp_path / "experiments.yaml").write_text(code)
        for step, expected in re.findall(r"(.*?)# -> ([^\n]*)\n", code, re.DOTALL):
            # A step that waits for the worker may have to wait longer on a busy machine.
            eventually(partial(prints, kind, step, expected), 30 if "sleep" in step else 0)


def test_the_settings_table_has_every_setting_with_its_default():
    expected = {plugins.setting_of(slot): name for slot, name in plugins.DEFAULTS.items()}
    for shape in (Settings, ClientSettings, *built_in.ALL):
        for name, field in zip(names_of(shape), msgspec.structs.fields(shape), strict=True):
            expected[name] = (
                ",".join(field.default)
                if isinstance(field.default, tuple)
                else ""
                if field.default is None
                else str(field.default).lower()
            )
    assert (
        dict(
            re.findall(
                r"^\| `(SORTITION_\w+)` \| `?(.*?)`? ?\|", PAGES["settings.md"], re.MULTILINE
            )
        )
        == expected
    )
    assert {name for text in PAGES.values() for name in re.findall(r"SORTITION_\w+", text)} - {
        "SORTITION_HISTORY_FILE"
    } <= set(expected)


def test_every_command_instrument_and_offered_name_is_listed():
    for page, names in {
        "settings.md": [f"`sortition {name}`" for name in main.commands],
        "operations.md": [
            f"`{metric.name.replace('.', '_')}`"
            for metric in [*instruments.ALL, *kafka_instruments.ALL]
        ],
        "plugins.md": [f"`{name}`" for name in (*ports.__all__, *contracts.__all__)],
    }.items():
        assert [name for name in names if name not in PAGES[page]] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    here = ROOT / ("" if page == "README.md" else "docs") / page
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = here.parent / target if target else here
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [each.lower().replace(" ", "-").strip("`") for each in headings]


def test_every_check_has_a_section_that_says_what_to_do():
    sections = dict(re.findall(r"^### `(\w+)`\n(.*?)(?=^#)", PAGES["checks.md"], re.M | re.S))
    assert sections.keys() == {check.__name__ for check in CHECKS}
    assert all("**What to do:**" in text for text in sections.values())


def test_a_layers_unused_range_gets_the_winner_and_is_not_called_a_holdout(on_memory):
    name = on_memory.create(layer={"name": "nearly unused", "range": [0, 0.0001]})
    assert on_memory.variant(name, "u1") == "not_in_layer"
    on_memory.patch(name, status="completed", winner="treatment")
    assert on_memory.variant(name, "u1") == "treatment"
    assert [page for page, text in PAGES.items() if "holdout" in text] == []

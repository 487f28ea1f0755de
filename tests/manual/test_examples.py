"""The manual's examples work, and print what the manual shows.

The `sh` and `python` blocks of a page run in order, in an empty folder, against the demo. A
comment that starts with `# ->` is a whole line of output, in which `…` stands for any text. A
`yaml` block is saved as `experiments.yaml`. A `console` block needs more than the demo, such as a
server of the reader's, so its commands are checked but not run.
"""

import json
import re
import subprocess
import sys
import time
from subprocess import PIPE, STDOUT

import click
import pytest

from entrypoints.cli.main import main
from tests.support.manual import DOCS, PAGES, ROOT, code_blocks
from tests.support.processes import scratch_folder
from tests.support.servers import BIN
from tests.support.service import Sortition, environment

# Other tests run these: `js` and `jsx` in tests/typescript, and `sql` in tests/adapters. A `py` or
# `toml` block is a file of the example plug-in, which tests/e2e/test_process.py installs and runs.
# A `kotlin` or `swift` block is the example in that client's README, which tests/mobile runs.
LANGUAGES = {"sh", "python", "yaml", "console", "json", "text", "js", "jsx", "sql", "py", "toml"}
LANGUAGES |= {"kotlin", "swift"}
RUNNERS = {"sh": ["bash", "-eo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def pages_with(*languages):
    return [
        page
        for page, text in PAGES.items()
        if any(language in languages for language, _ in code_blocks(text))
    ]


def steps(language, code):
    """Splits a block into pieces that each run alone, with the lines that each must print."""
    pieces = (
        [code] if language == "python" else re.findall(r"(?s).+?(?:(?:# -> [^\n]*\n)+|\Z)", code)
    )
    return [(piece, re.findall(r"# -> (.*)", piece)) for piece in pieces]


def shows(output, expected_lines):
    """Says whether the output has these whole lines, in this order."""
    lines = (line.strip() for line in output.splitlines())
    patterns = (".*".join(map(re.escape, each.strip().split("…"))) for each in expected_lines)
    return all(any(re.fullmatch(pattern, line) for line in lines) for pattern in patterns)


def test_a_part_of_a_line_does_not_pass_for_the_line():
    output = "Plan for 30,180 units.\nDone."
    assert shows(output, ["Plan for … units.", "Done."])
    assert not shows(output, ["Plan for"])
    assert not shows(output, ["Done.", "Plan for … units."])


@pytest.fixture(scope="module")
def demo():
    with scratch_folder() as folder, Sortition({}, "--demo", "--data-dir", folder) as running:
        env = environment({"SORTITION_URL": running.url, "SORTITION_DATA_DIR": str(folder)})
        yield env | {"PATH": f"{BIN}:{env['PATH']}"}


def run_step(env, folder, language, code, expected_lines=()):
    # A step that waits for the worker may have to wait longer on a busy machine.
    deadline = time.monotonic() + (30 if "sleep" in code else 0)
    while True:
        command = [*RUNNERS[language], code]
        ended = subprocess.run(command, cwd=folder, env=env, stdout=PIPE, stderr=STDOUT, text=True)
        if ended.returncode == 0 and shows(ended.stdout, expected_lines):
            return
        assert time.monotonic() < deadline, f"{code}\nprinted:\n{ended.stdout}"


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with("sh", "python", "yaml"))
def test_the_examples_print_what_the_page_shows(demo, page):
    with scratch_folder() as folder:
        for language, code in code_blocks(PAGES[page]):
            code = code.replace("http://127.0.0.1:8000", demo["SORTITION_URL"])
            code = code.replace(".venv/bin/", "")
            if language == "yaml":
                (folder / "experiments.yaml").write_text(code)
                run_step(demo, folder, "sh", "sortition apply experiments.yaml --dry-run")
            elif language in RUNNERS:
                for step, expected_lines in steps(language, code):
                    run_step(demo, folder, language, step, expected_lines)


def unknown_parts(arguments):
    """Returns the command or the options in a call of `sortition` that do not exist."""
    command, options = main, {"--help", "--version"}
    words = arguments.split()
    while isinstance(command, click.Group) and words and not words[0].startswith("-"):
        if words[0] not in command.commands:
            return [words[0]]
        command = command.commands[words.pop(0)]
    options |= {name for each in command.params for name in (*each.opts, *each.secondary_opts)}
    if command.context_settings.get("ignore_unknown_options"):
        return []
    return [word for word in words if re.match(r"--\w", word) and word.split("=")[0] not in options]


def test_a_command_or_option_that_does_not_exist_is_noticed():
    assert unknown_parts("serve --port 1 --prot 2") == ["--prot"]
    assert unknown_parts("enrollment shut") == ["shut"]


@pytest.mark.parametrize("page", PAGES)
def test_every_command_that_a_page_shows_exists(page):
    text = PAGES[page]
    shell = "".join(code for language, code in code_blocks(text) if language in ("sh", "console"))
    assert subprocess.run(["bash", "-n"], input=shell, text=True).returncode == 0

    commands = re.sub(r"(^| )#.*", "", shell.replace("\\\n", " "), flags=re.M)
    commands += "\n".join(re.findall(r"`((?:sortition|make) [^`]*)`", text))
    calls = re.findall(r"(?:^|[|&;] |bin/|=\S* )sortition ([a-z-][^|&;\n]*)", commands, re.M)
    assert [part for call in calls for part in unknown_parts(call)] == []
    targets = set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M))
    assert set(re.findall(r"^make ([a-z][\w-]*)", commands, re.M)) <= targets


@pytest.mark.parametrize("page", PAGES)
def test_every_block_is_in_a_language_that_is_checked(page):
    for language, code in code_blocks(PAGES[page]):
        assert language in LANGUAGES
        if language == "json":
            json.loads(code)
        elif language in ("py", "toml"):
            assert code in [path.read_text() for path in DOCS.glob(f"example-plugin/*.{language}")]
        elif language in ("kotlin", "swift"):
            readme = (ROOT / "clients" / language / "README.md").read_text()
            assert (language, code) in code_blocks(readme)

"""Text that users wrote reaches a terminal as text, and never as a command to it."""

import json
import os
import subprocess
import tty
from contextlib import suppress

import pytest

from entrypoints.cli.enrollment import _show_user
from tests.support.servers import BIN
from tests.support.service import MEMORY, TOKENS, Sortition, definition, environment

HOSTILE = "a\x1b[2J\x1b]0;title\x07\nShip it\r\x9b31m\x7f\x85\u2028\u202eé"
ESCAPED = r"a\u001b[2J\u001b]0;title\u0007\nShip it\r\u009b31m\u007f\u0085\u2028\u202eé"


def assert_is_text(output):
    assert all(line.isprintable() for line in output.split("\n")), ascii(output)
    assert "\nShip it" not in output


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | MEMORY) as running:
        running.api("POST", "metrics", {"name": "m", "kind": "rate", "event": "e"}, 201)
        running.create("x", description=HOSTILE, analysis={"primary": "m", "segments": ["os"]})
        exposures = [
            {"user_id": n, "variation_index": n % 2, "attributes": {"os": HOSTILE}}
            for n in range(20)
        ]
        running.record("x", "exposures", exposures)
        yield running


def test_results_show_an_attribute_as_text(service):
    output = service.cli("results", "x").stdout
    assert_is_text(output)
    assert f"os {ESCAPED}" in output


@pytest.mark.parametrize("command", [("results", "x", "--json"), ("export", "--json")])
def test_json_is_text_and_keeps_the_value(service, command):
    output = service.cli(*command).stdout
    assert_is_text(output)
    assert json.dumps(HOSTILE) in json.dumps(json.loads(output))


@pytest.mark.parametrize("description", [HOSTILE, "a\u202eb", "a\u2028b", "a\x85b", "a\nb\tc"])
def test_exported_yaml_is_text_and_reads_back_unchanged(service, description):
    service.patch("x", description=description)
    output = service.cli("export").stdout
    assert_is_text(output)
    assert "0 created, 0 updated" in service.cli("apply", "-", input=output).stdout
    service.patch("x", description=HOSTILE)


def test_apply_shows_changes_and_faults_as_text(service):
    def apply(config, **fields):
        variants = [{"name": "a", "allocation": 1, "config": config}]
        file = {"experiments": [definition("y", config_format="plain", variants=variants) | fields]}
        ended = service.cli("apply", "-", input=json.dumps(file))
        return ended.stdout + ended.stderr

    for output in (apply({"a": HOSTILE}), apply({HOSTILE: 1}), apply({}, **{HOSTILE: 1})):
        assert_is_text(output)
        assert ESCAPED in output


def test_a_files_cells_and_headers_are_shown_as_text(service, tmp_path):
    file = tmp_path / "events.csv"
    file.write_text(f'user,at,"{HOSTILE}",p\nu,2026-01-05T10:00:00Z,1,"{HOSTILE}"\n', newline="")
    for options in (("--property", "p", "--dry-run"), ("--value", "p"), ("--value", "missing")):
        ended = service.cli("track", file, "--unit=user", "--time=at", "--name=e", *options)
        assert_is_text(ended.stdout + ended.stderr)


def test_an_error_of_the_history_api_is_shown_as_text(capsys):
    _show_user({"user_id": "u\u202e", "state": "failed", "enrolled_at": "", "last_error": HOSTILE})
    assert_is_text(capsys.readouterr().out)


def test_a_download_is_text_on_a_terminal_and_exact_elsewhere(service, tmp_path):
    service.cli("download", "x", "-o", tmp_path / "units.csv")
    assert HOSTILE.encode() in (tmp_path / "units.csv").read_bytes()

    screen, terminal = os.openpty()
    tty.setraw(terminal)
    env = environment({"SORTITION_URL": service.url, "SORTITION_TOKEN": "admin-secret"})
    with subprocess.Popen([BIN / "sortition", "download", "x"], env=env, stdout=terminal):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # This is how a terminal says that it has been closed.
            while chunk := os.read(screen, 65536):
                shown += chunk
    os.close(screen)
    assert_is_text(shown.decode())
    assert ESCAPED in shown.decode()

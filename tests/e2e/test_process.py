"""Starting and stopping, the embedded PostgreSQL, settings and plug-ins."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from adapters.postgres.migrate import migrations
from tests.support.processes import eventually, free_port
from tests.support.servers import has_ended, postmaster
from tests.support.service import MEMORY, Sortition, environment, run
from tests.support.stubs import receipt

EXPOSURE = [{"user_id": "u1", "variation_index": 1}]


@pytest.mark.slow
def test_after_kill_9_every_answer_is_the_same_and_a_clean_stop_ends_postgres(folder):
    data = folder / "a folder, with a name so long that no socket fits under it" / ("x" * 40)
    with Sortition({}, "--data-dir", data) as service:
        name = service.create()
        before = [service.variant(name, f"u{n}") for n in range(30)]
        service.record(name, "exposures", EXPOSURE)
        service.enroll("u1")
        service.patch(name, traffic=0)
        service.kill()
        service.start()
        assert [service.variant(name, f"u{n}") for n in range(30)] == before

        # Now the database dies too, and its lock names a process that is someone else's.
        service.kill()
        crashed = postmaster(data)
        crashed.kill()
        eventually(lambda: has_ended(crashed))
        lock = data / "postgres/postmaster.pid"
        lock.write_text(lock.read_text().replace(str(crashed.pid), str(os.getpid()), 1))
        service.start()
        assert [service.variant(name, f"u{n}") for n in range(30)] == before
        assert service.record(name, "exposures", EXPOSURE)["recorded"] == 0
        assert service.enroll("u1").json()["status"] == "existing"

        server = postmaster(data)
        assert not server.net_connections("inet")
        service.child.send_signal(signal.SIGINT)
        assert service.child.wait(60) == 0
        assert has_ended(server)


@pytest.mark.slow
def test_processes_share_a_data_folder_and_the_last_one_stops_postgres(folder, history):
    history.receipts["sharer"], history.troubles["sharer"] = [receipt("r1")], [1.0]
    first, second = (Sortition({}, "--data-dir", folder, "--no-worker") for _ in range(2))
    with ExitStack() as stack:
        for service in (first, second):
            stack.push(service.__exit__)
            service.spawn()
        eventually(lambda: first.is_up() and second.is_up(), 90)
        assert (first.output + second.output).count("migrated the database") == len(migrations())

        env = {"SORTITION_HISTORY_URL": history.url}
        with Sortition(env, "--data-dir", folder, command="worker") as worker:
            assert worker.http.get("/api/v1/experiments").status_code == 404
            first.enroll("sharer")
            eventually(lambda: history.calls_for("sharer"))
        # The worker was stopped in the middle of the backfill, and finished it.
        first.stop()
        assert second.user("sharer")["state"] == "ready"

        crashed = postmaster(folder)
        crashed.kill()
        eventually(lambda: has_ended(crashed))
        eventually(lambda: second.http.get("/api/v1/users/sharer/purchases").status_code == 200)
        server = postmaster(folder)
    assert has_ended(server)


@pytest.mark.slow
def test_the_demo_starts_again_after_its_examples_were_renamed(folder):
    with Sortition({}, "--demo", "--data-dir", folder) as demo:
        demo.api("PATCH", "experiments/assistant_prompt", {"name": "my_prompt"})
        demo.stop()
        demo.start()
        assert demo.variant("my_prompt", "user-123") == "concise"
        assert demo.variant("assistant_prompt", "user-123") != "not_found"
        printed = demo.cli("results", "image_cache").stdout
        assert printed.startswith("Still rolling out: ")
        assert "step 1 of 4, with 10% of the traffic. It is waiting for the hold to end" in printed


@pytest.mark.slow
@pytest.mark.parametrize("lost", ["data", "data/postgres"])
def test_a_new_database_is_announced_and_a_lost_one_is_never_replaced(folder, lost):
    with Sortition({}, "--data-dir", folder / "data") as service:
        assert f"created a new, empty database in {folder}/data" in service.output
        server = postmaster(folder / "data")
        (folder / lost).rename(folder / "elsewhere")
        server.kill()
        eventually(lambda: "is gone; stop Sortition, and restore a backup" in service.output)
    assert "Traceback" not in service.output
    assert not (folder / lost).exists()


def test_the_demo_does_not_touch_real_enrollments(database_url, folder):
    env = {"SORTITION_DATABASE_URL": database_url}
    with Sortition(env) as service:
        service.enroll("real")
    ended = run("serve", "--demo", "--port", 0, "--data-dir", folder, env=env)
    assert (ended.returncode, "real enrollments" in ended.stderr) == (1, True)
    with Sortition(env | MEMORY, "--demo") as demo:
        assert "ignores SORTITION_DATABASE_URL" in demo.output


def test_a_signal_ends_the_wait_for_a_database():
    env = {
        "SORTITION_DATABASE_URL": f"postgresql://127.0.0.1:{free_port()}/x",
        "SORTITION_TYPO": "1",
    }
    waiting = Sortition(env | {"SORTITION_START_TIMEOUT_SECONDS": "3600"})
    with ExitStack() as stack:
        stack.push(waiting.__exit__)
        waiting.spawn()
        eventually(lambda: "SORTITION_TYPO" in waiting.output)
        waiting.child.terminate()
        assert waiting.child.wait(60) == 0


def test_a_data_folder_that_cannot_be_used_is_explained_and_left_as_it_is(folder):
    closed = folder / "closed"
    closed.mkdir(0o700 if os.geteuid() == 0 else 0o500)
    mode = closed.stat().st_mode
    ended = run("serve", "--port", 0, "--data-dir", closed / "data")
    assert (ended.returncode, len(ended.stderr.splitlines())) == (1, 1)
    assert "--data-dir" in ended.stderr
    assert closed.stat().st_mode == mode


def test_a_command_run_as_root_leaves_the_folders_locks_to_its_owner(folder):
    if os.geteuid() == 0:
        os.chown(folder, 4242, 4242)
    assert run("migrate", "--data-dir", folder).returncode == 0
    assert {lock.stat().st_uid for lock in folder.glob("*.lock")} == {folder.stat().st_uid}


def test_the_defaults_import_no_driver_that_they_do_not_use(folder):
    with Sortition({"PYTHONPROFILEIMPORTTIME": "1"}, "--data-dir", folder) as service:
        service.variant(service.create(), "u1")
        service.enroll("u1")
    imported = set(re.findall(r"^import time:.*\| +(\w+)", service.output, re.MULTILINE))
    assert "asyncpg" in imported
    assert not imported & {
        "aioboto3",
        "aiobotocore",
        "boto3",
        "botocore",
        "neo4j",
        "aiokafka",
        "redis",
    }


@pytest.mark.parametrize(
    ("name", "value", "fix"),
    [
        ("SORTITION_RATE_LIMIT_PER_MINUTE", "-1", "a whole number >= 0"),
        ("AB_MAX_REQUEST_BODY_BYTES", "1MB", "a whole number"),
        ("SORTITION_ADMIN_TOKENS", "hunter2", "name:secret"),
        ("SORTITION_VALKEY_URL", "http://:hunter2@127.0.0.1", "valkey://"),
        ("SORTITION_TRUSTED_GATEWAYS", "127.0.0.1/8", "host bits"),
        ("SORTITION_ADAPTER_CACHE", "redis", "memory, valkey"),
    ],
)
def test_a_bad_setting_stops_the_start_and_is_named(name, value, fix):
    ended = run("serve", "--port", 0, env=MEMORY | {name: value})
    [line] = ended.stderr.splitlines()
    assert (ended.returncode, name in line, fix in line, "hunter2" in line) == (
        1,
        True,
        True,
        False,
    )


def test_an_unknown_setting_gets_a_warning_and_a_port_in_use_an_error():
    with Sortition(MEMORY | {"SORTITION_DATABSE_URL": "x"}) as service:
        assert (
            "SORTITION_DATABSE_URL is not a setting, and is ignored; "
            "did you mean SORTITION_DATABASE_URL?" in service.output
        )
        assert "in use" in run("serve", "--port", service.port, env=MEMORY).stderr
    unanswered = service.cli("results", "x")
    assert (unanswered.returncode, "sortition serve" in unanswered.stderr) == (1, True)


def test_a_strangers_adapter_is_installed_chosen_and_used(folder):
    """This is the package that docs/how-to/write-an-adapter.md walks through."""
    example, site = Path(__file__).parents[2] / "docs/example-plugin", folder / "site"
    install = [
        "install",
        "--quiet",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        site,
    ]
    subprocess.run([sys.executable, "-m", "pip", *install, example], check=True)
    found = {"PYTHONPATH": str(site)}
    suite = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "--disable-plugin-autoload",
        "-p",
        "asyncio",
    ]
    tested = subprocess.run(
        suite, cwd=example, env=environment(found), capture_output=True, text=True
    )
    assert "3 passed" in tested.stdout

    (folder / "receipts.jsonl").write_text(
        json.dumps(receipt("r1", "from-a-file") | {"user_id": "u1"})
    )
    env = MEMORY | found | {"SORTITION_ADAPTER_HISTORY": "jsonl"}
    assert re.search(r"history +jsonl +http, jsonl, memory", run("adapters", env=env).stdout)
    assert "SORTITION_HISTORY_FILE must be set" in run("serve", "--port", 0, env=env).stderr
    with Sortition(env | {"SORTITION_HISTORY_FILE": str(folder / "receipts.jsonl")}) as service:
        service.enroll("u1")
        service.wait_for_state("u1", "ready")
        assert service.user("u1", "purchases")["products"][0]["product_id"] == "from-a-file"
        assert "is not a setting" not in service.output

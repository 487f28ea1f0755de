"""`sortition backup` and `sortition restore`, as an operator meets them."""

import io
import os
import re
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from adapters.postgres import backup_file
from adapters.postgres.data_folder import packaged_binaries
from adapters.postgres.migrate import migrations
from domain.errors import BadData
from tests.support import dumps
from tests.support.backups import fill, opened
from tests.support.processes import Process, eventually, scratch_folder
from tests.support.servers import BIN, has_ended, postmaster, sql
from tests.support.service import TOKENS, Sortition, environment, run

CURRENT = max(migrations())
DUMP_WAITS = """
    SELECT pid FROM pg_stat_activity WHERE application_name = 'pg_dump' AND wait_event_type = 'Lock'
"""
# Loading this table's row, which comes after all of ours, waits for as long as a file exists.
PAUSE = """
    CREATE FUNCTION public.pause() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
        FOR attempt IN 1..2000 LOOP
            EXIT WHEN pg_stat_file('{}', true) IS NULL;
            RAISE LOG 'paused';
            PERFORM pg_sleep(0.1);
        END LOOP;
        RETURN true;
    END $$;
    CREATE TABLE public.paused (n integer CHECK (public.pause()));
    INSERT INTO public.paused VALUES (1);
"""


class Source:
    """A data folder with a row of every kind, whose server runs, and a backup of it."""

    def __init__(self, folder, url):
        self.data, self.url = folder / "data", url
        self.file, self.pause = folder / "whole.backup", folder / "pause"


@pytest.fixture(scope="module")
def source():
    with scratch_folder() as folder, opened(folder / "data") as url:
        made = Source(folder, url)
        fill(url, CURRENT)
        sql(url, PAUSE.format(made.pause))
        sql(url, "CREATE ROLE analyst; GRANT SELECT ON exp.events_v1 TO analyst")
        succeeds("backup", made.file, "--data-dir", made.data)
        yield made


def succeeds(*arguments, **options):
    ended = run(*arguments, **options)
    assert ended.returncode == 0, ended.stderr
    return ended


def refusal(*arguments, **options):
    ended = run(*arguments, **options)
    assert (ended.returncode, ended.stdout, ended.stderr.count("\n")) == (1, "", 1), ended.stderr
    return ended.stderr


def in_background(*arguments):
    """The command starts on entering the block, and is ended on leaving it."""
    process = Process([BIN / "sortition", *arguments], env=environment({}))
    process.is_up = lambda: True
    return process


@contextmanager
def locked(url, table):
    """pg_dump takes its snapshot and then locks each table, so it waits here in mid-backup."""
    command = [packaged_binaries() / "psql", "--no-psqlrc", "--quiet", "-At", url]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as psql:
        psql.stdin.write(f"BEGIN; LOCK {table}; SELECT 'locked';\n".encode())
        psql.stdin.flush()
        assert psql.stdout.readline() == b"locked\n"
        yield


def everything(url):
    """Every definition and row, and the position of each sequence, as SQL."""
    command = [packaged_binaries() / "pg_dump", "--no-privileges", "--restrict-key=same", url]
    return subprocess.check_output(command, text=True)


class Load:
    """Writers of four kinds, with a ledger of the writes that the service has acknowledged."""

    STORED = {
        "assign": """
            SELECT unit_id, name FROM exp.assignments JOIN exp.variants ON id = variant_id
        """,
        "track": "SELECT unit_id, value FROM exp.events_v1",
        "expose": "SELECT unit_id, variant FROM exp.exposures_v1",
        "enroll": "SELECT user_id, true FROM exp.enrollments",
    }

    def __init__(self, service):
        self.service, self.name = service, service.create()
        self._ledger = {kind: [] for kind in self.STORED}

    def assign(self, unit):
        return self.service.variant(self.name, unit)

    def track(self, unit):
        event = {"unit_id": unit, "name": "buy", "id": unit, "value": len(unit) + 0.1}
        self.service.api("POST", "events", {"events": [event]})
        return event["value"]

    def expose(self, unit):
        self.service.record(self.name, "exposures", [{"unit_id": unit, "variant": "treatment"}])
        return "treatment"

    def enroll(self, unit):
        return self.service.enroll(unit).raise_for_status().is_success

    @contextmanager
    def running(self):
        """A write that fails makes the test fail."""
        stop = threading.Event()

        def write(kind):
            for number in range(50_000):
                if stop.is_set():
                    return
                unit = f"{kind}-{number}"
                self._ledger[kind].append((unit, getattr(self, kind)(unit)))

        with ThreadPoolExecutor(len(self.STORED)) as pool:
            writers = [pool.submit(write, kind) for kind in self.STORED]
            try:
                yield
            finally:
                stop.set()
                for writer in writers:
                    writer.result()

    def acknowledged(self):
        return {kind: list(writes) for kind, writes in self._ledger.items()}

    def wait_for_more(self, count):
        wanted = {kind: len(writes) + count for kind, writes in self._ledger.items()}
        eventually(lambda: all(len(self._ledger[kind]) >= wanted[kind] for kind in wanted), 90)


@pytest.mark.slow
def test_a_backup_under_load_restores_with_every_write_acknowledged_before_it_began(folder):
    file = folder / "under-load.backup"
    with Sortition(TOKENS, "--data-dir", folder / "old") as service, opened(folder / "old") as url:
        sql(url, "CREATE TABLE public.last (); ALTER DATABASE postgres SET statement_timeout = 900")
        load = Load(service)
        backup = in_background("backup", file, "--data-dir", folder / "old")
        with load.running(), ExitStack() as stack:
            load.wait_for_more(50)
            with locked(url, "public.last"):
                before = load.acknowledged()
                stack.enter_context(backup)
                eventually(lambda: sql(url, DUMP_WAITS), 90)
                at_snapshot = load.acknowledged()
                # The backup now holds all of our tables, for longer than the time-out.
                load.wait_for_more(20)
                time.sleep(1)
            assert backup.child.wait(120) == 0, backup.output

    succeeds("restore", file, "--data-dir", folder / "new")
    with Sortition(TOKENS, "--data-dir", folder / "new") as service, opened(folder / "new") as url:
        for kind, query in Load.STORED.items():
            stored = set(sql(url, query))
            assert set(before[kind]) - stored == set()
            # It is of one moment: each writer's first writes, of which one may have been in flight.
            assert stored <= set(load.acknowledged()[kind][: len(stored)])
            assert len(stored) <= len(at_snapshot[kind]) + 1
        # With no traffic, only a stored assignment gives a variant.
        service.patch(load.name, traffic=0)
        assigned = before["assign"][-20:]
        assert [(unit, service.variant(load.name, unit)) for unit, _ in assigned] == assigned
        assert service.variant(load.name, "new") not in ("control", "treatment")


@pytest.mark.slow
def test_a_killed_restore_keeps_serve_out_and_a_second_one_brings_everything_back(source, folder):
    data, building = folder / "data", folder / "data/restore.partial"
    serve, restore = ("serve", "--port", 0, "--data-dir", data), ("restore", source.file)
    log = building / "postgres.log"
    source.pause.touch()
    try:
        with in_background(*restore, "--data-dir", data) as first:
            eventually(lambda: log.exists() and "paused" in log.read_text(), 90)
            abandoned = postmaster(building)
            assert "has not finished" in run(*serve).stderr
            assert "another process is using" in refusal(*restore, "--data-dir", data)
            first.kill()
        ended = run(*serve)
        assert (ended.returncode, "run `sortition restore` again" in ended.stderr) == (1, True)
        assert not (data / "postgres").exists()
    finally:
        source.pause.unlink()
        again = run(*restore, "--data-dir", data)

    assert again.stdout == f"The database in {data} is restored from {source.file}.\n"
    assert has_ended(abandoned)
    assert not building.exists()
    with opened(data) as url:
        restored = everything(url)
    assert restored == everything(source.url)
    for part in ("REPLICA IDENTITY USING INDEX", "setval('exp.audit_id_seq'", "queue_by_user"):
        assert part in restored


@pytest.mark.slow
def test_a_stopped_older_database_is_backed_up_as_it_is_and_migrated_after_a_restore(folder):
    with opened(folder / "old") as url:
        assert "none of Sortition's tables" in refusal(
            "backup", folder / "nothing", "--data-dir", folder / "old"
        )
        fill(url, 1)
        assignments = sql(url, "SELECT * FROM exp.assignments")
    # The new folder is like a fresh volume, to which the backup has been copied.
    (new := folder / "new").mkdir()
    new.chmod(0o711)
    (new / "lost+found").mkdir()
    succeeds("backup", new / "file", env={"SORTITION_DATA_DIR": str(folder / "old")})
    assert not (folder / "old/postgres/postmaster.pid").exists()

    said = succeeds("restore", new / "file", "--data-dir", new).stdout
    assert "It is at schema version 1, and the next start will migrate it." in said
    assert not (new / "postgres/postmaster.pid").exists()
    with Sortition({}, "--data-dir", new), opened(new) as url:
        assert sql(url, "SELECT max(version) FROM exp.migrations") == [(CURRENT,)]
        assert sql(url, "SELECT * FROM exp.assignments") == assignments != []


def test_a_backup_of_a_newer_schema_is_refused(source, folder):
    sql(source.url, "INSERT INTO exp.migrations VALUES (9999)")
    try:
        succeeds("backup", folder / "file", "--data-dir", source.data)
    finally:
        sql(source.url, "DELETE FROM exp.migrations WHERE version = 9999")
    said = refusal("restore", folder / "file", "--data-dir", folder / "new")
    assert f"schema version 9999, newer than version {CURRENT}" in said
    assert not (folder / "new").exists()


def test_a_backup_replaces_a_file_privately_and_says_what_it_lacks(source, folder):
    (file := folder / "file").write_text("earlier")
    file.chmod(0o644)
    elsewhere = {
        "SORTITION_CLICKHOUSE_URL": f"chdb://{folder}/events",
        "SORTITION_ADAPTER_GRAPH": "neo4j",
        "PGDATABASE": "another",
    }
    ended = succeeds("backup", file, "--data-dir", source.data, env=elsewhere, umask=0)
    assert ended.stdout == f"The database in {source.data} is backed up to {file}.\n"
    assert ended.stderr.splitlines() == [
        "Tracked events are kept by the clickhouse adapter, so they are not in the backup.",
        "Purchases are kept by the neo4j adapter, so they are not in the backup.",
    ]
    assert (list(folder.iterdir()), file.stat().st_mode & 0o777) == ([file], 0o600)
    # PostgreSQL's own tool reads it to the end.
    script = subprocess.check_output([packaged_binaries() / "pg_restore", "--file=-", file])
    assert b"COPY exp.assignments" in script


@pytest.mark.parametrize("blow", ["SIGTERM", "SIGKILL", "the connection is lost"])
def test_an_interrupted_backup_keeps_the_earlier_one_and_leaves_nothing_whole(source, folder, blow):
    (file := folder / "file").write_text("earlier")
    with (
        locked(source.url, "public.paused"),
        in_background("backup", file, "--data-dir", source.data) as backup,
    ):
        [(session,)] = eventually(lambda: sql(source.url, DUMP_WAITS), 90)
        if blow.startswith("SIG"):
            backup.child.send_signal(signal.Signals[blow])
            backup.child.wait(60)
        sql(source.url, "SELECT pg_terminate_backend($1, 60000)", session)
        assert backup.child.wait(60) != 0
    assert file.read_text() == "earlier"
    assert "Traceback" not in backup.output
    left = [path.suffix for path in folder.iterdir() if path != file]
    assert left == ([".partial"] if blow == "SIGKILL" else [])


def test_a_mistyped_folder_or_file_is_an_error_and_nothing_is_created(source, folder):
    typo = folder / "typo"
    assert "there is no database" in refusal("backup", folder / "file", "--data-dir", typo)
    assert f"{typo} does not exist" in refusal("backup", typo / "file", "--data-dir", source.data)
    assert f"{folder}/file does not exist" in refusal(
        "restore", folder / "file", "--data-dir", typo
    )
    assert "name a file" in refusal("backup", "-", "--data-dir", source.data, cwd=folder)
    assert list(folder.iterdir()) == []


def test_a_pipe_is_neither_replaced_nor_waited_for(source, folder):
    os.mkfifo(pipe := folder / "pipe")
    assert "regular file" in refusal("backup", pipe, "--data-dir", source.data)
    assert "regular file" in refusal("restore", pipe, "--data-dir", folder / "new")
    assert pipe.is_fifo()


@pytest.mark.parametrize("command", ["backup", "restore"])
def test_with_a_database_url_the_commands_point_to_pg_dump(source, folder, command):
    env = {"SORTITION_DATABASE_URL": source.url}
    said = refusal(command, folder / "file", "--data-dir", source.data, env=env)
    assert re.search("is for the embedded database.*use pg_dump", said)


def test_a_restore_refuses_a_folder_that_has_data(source, folder):
    rows = dumps.of_postgres(source.url)
    assert "holds a database" in refusal("restore", source.file, "--data-dir", source.data)
    assert dumps.of_postgres(source.url) == rows
    (notes := folder / "notes.txt").touch()
    assert "holds notes.txt" in refusal("restore", source.file, "--data-dir", folder)
    assert list(folder.iterdir()) == [notes]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda whole: b"", "is empty"),
        (lambda whole: whole[:-1], "is truncated"),
        (lambda whole: b"unit_id,variant\n", "is not a backup"),
        # pg_restore would accept this, and give the table another default.
        (lambda whole: whole.replace(b"DEFAULT 0", b"DEFAULT 1", 1), "is damaged"),
    ],
    ids=["empty", "truncated", "something else", "damaged"],
)
def test_a_restore_refuses_a_file_that_is_not_whole(source, folder, spoil, cause):
    (file := folder / "file").write_bytes(spoil(source.file.read_bytes()))
    assert cause in refusal("restore", file, "--data-dir", folder / "new")
    assert list(folder.iterdir()) == [file]


def test_truncation_at_any_length_and_damage_in_any_part_are_noticed(source):
    whole = source.file.read_bytes()
    backup_file.verify(io.BytesIO(whole))
    for length in range(1, len(whole)):
        with pytest.raises(BadData, match="truncated"):
            backup_file.verify(io.BytesIO(whole[:length]))
    for place in [*range(0, len(whole), 101), *range(len(whole) - 200, len(whole))]:
        damaged = bytearray(whole)
        damaged[place] ^= 1
        with pytest.raises(BadData):
            backup_file.verify(io.BytesIO(damaged))

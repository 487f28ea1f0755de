"""The rules that the Kotlin and Swift clients follow on a phone, against the real service.

The drivers are those of tests/support/scenarios.py. Their `close` returns once the client has
finished closing, and they have these further calls, each of which is one call of the library:

read         Return `variant(experiment, default)`, with no waiting and no refresh before it.
fetch        Await `refresh()`, and do not call `activate()`.
awaitReady   Wait for the first answers for `timeoutMs`, and return whether there are any.
background   Tell the client that the app has gone to the background.
activate, enroll

`start` returns at once, and may also have `flushIntervalMs`. The user token is that of the
driver's latest `identify`, and before that there is none. When `flush` has returned, whatever it
returned, every earlier item has been delivered, written to the storage, or reported.
"""

import os
import random
import subprocess
import time
import uuid
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.support.processes import eventually
from tests.support.proxy import Proxy
from tests.support.scenarios import Driver, scenario_service
from tests.support.servers import sql
from tests.support.service import user_token

pytestmark = pytest.mark.timeout(900)

FOR_TREATMENT = [{"name": "control", "allocation": 0}, {"name": "treatment", "allocation": 1}]
AN_HOUR_MS = 3_600_000


class App(Driver):
    """One run of an app. Each event that it tracks has a value of its own."""

    def __init__(self, phone, prefix=()):
        super().__init__([*prefix, *phone.command])
        self._phone = phone

    def start(self, **options):
        url, storage = f"http://127.0.0.1:{self._phone.network.port}", str(self._phone.storage)
        usual = {"url": url, "publicKey": "public-key", "storage": storage, "timeoutMs": 20_000}
        self("start", **usual | options)
        return self

    def log_in(self, user_id):
        self("identify", userId=user_id, userToken=user_token(user_id))

    def track(self, times=1, **fields):
        values = [next(self._phone.values) for _ in range(times)]
        for value in values:
            self("track", name=self._phone.event, value=value, **fields)
        return values

    def store(self):
        """Make sure that what has been tracked offline is in the storage."""
        assert self("flush", timeoutMs=200) is False

    def deliver(self):
        eventually(lambda: self("flush"))

    def read(self, experiment):
        return self("read", experiment=experiment, default="own")

    def kill(self):
        self.process.kill()
        self.process.wait()


class Phone:
    def __init__(self, command, service, network, storage):
        self.command, self.network, self.storage = command, network, storage
        self._database_url = service.env["SORTITION_DATABASE_URL"]
        self.event, self.ann, self.bob = (f"{n}_{uuid.uuid4().hex}" for n in ("e", "ann", "bob"))
        self.values = count(1)

    def files(self):
        return [path for path in self.storage.rglob("*") if path.is_file() and _content(path)]

    def counted(self):
        """Return the person for whom each value has counted, and check that none did twice."""
        query = f"SELECT value, person_id FROM exp.events_v1 WHERE name = '{self.event}'"
        rows = sql(self._database_url, query)
        people = {int(value): person for value, person in rows}
        assert len(people) == len(rows)
        return people


@pytest.fixture(scope="module")
def service(postgres):
    with scenario_service(postgres) as running:
        yield running


@pytest.fixture(params=["kotlin", "swift"])
def phone(request, service, folder):
    language = request.param
    command = resolve_name(f"tests.mobile.{language}_build:{language}_driver")()
    (storage := folder / "storage").mkdir()
    with Proxy(service.port) as network:
        yield Phone(command, service, network, storage)


@pytest.fixture
def app(phone):
    with App(phone) as running:
        yield running


@pytest.fixture
def experiment(service):
    return service.create(None, (1, 0), anonymous=True)


def test_every_stored_event_counts_once_for_its_user_wherever_the_app_is_killed(phone):
    chance, made_by, stored = random.Random(25), {}, set()
    for user_id in [phone.ann, None, phone.bob, phone.ann]:
        phone.network.heal()
        for launch in range(3):
            with App(phone) as app:
                app.start()
                if launch == 0:
                    phone.network.lose_answer_to(b"/api/v1/events")
                    app("logOut")
                    person = user_id or app("anonymousId")
                    if user_id:
                        app.log_in(user_id)
                    phone.network.cut()
                values = app.track(chance.randint(1, 20))
                app.store()
                stored |= {*values}
                values += app.track(chance.randint(1, 60))
                time.sleep(chance.choice([0, 0.001, 0.005, 0.02]))
                app.kill()
                made_by |= dict.fromkeys(values, person)

    phone.network.heal()
    with App(phone) as app:
        app.start()
        for user_id in [phone.ann, phone.bob]:
            app("logOut")
            app.log_in(user_id)
            app("flush")
        eventually(lambda: app("flush") and stored <= phone.counted().keys())
    assert phone.counted().items() <= made_by.items()


@pytest.mark.parametrize("leaves_by", ["logOut", "identify"])
def test_a_user_who_leaves_before_the_link_is_made_keeps_their_events(phone, leaves_by):
    with App(phone) as app:
        [as_visitor] = app.start().track()
        app.deliver()
        phone.network.cut()
        app.log_in(phone.ann)
        [as_user] = app.track()
        app("logOut") if leaves_by == "logOut" else app.log_in(phone.bob)
        app.store()
        app.kill()
    phone.network.heal()
    with App(phone) as app:
        app.start().log_in(phone.ann)
        expected = {as_visitor: phone.ann, as_user: phone.ann}
        eventually(lambda: [app("flush")] and phone.counted() == expected)


def test_an_event_is_stored_with_no_flush(phone, app):
    phone.network.cut()
    app.start(flushIntervalMs=AN_HOUR_MS).track()
    eventually(lambda: any(phone.event.encode() in _content(path) for path in phone.files()))


def _content(path):
    with suppress(FileNotFoundError):  # A temporary file can be renamed at any moment.
        return path.read_bytes()
    return b""


@pytest.mark.parametrize("bytes_kept", [-5, 0], ids=["its end is missing", "it is empty"])
def test_a_torn_file_costs_only_what_is_missing_from_it(phone, app, experiment, bytes_kept):
    parent = phone.storage
    for position in count():
        (storage := parent / str(position)).mkdir()
        phone.storage, user_id = storage, f"{phone.ann}_{position}"
        app.start().log_in(user_id)
        assert app("variant", experiment=experiment, default="own") == "control"
        app.deliver()
        phone.network.cut()
        values = app.track(20)
        app.store()
        app("close")
        phone.network.heal()
        files = phone.files()
        if position == len(files):
            assert position >= 1
            return
        torn = sorted(files, key=lambda path: (path.stat().st_size, path.name))[position]
        held_events = phone.event.encode() in _content(torn)
        torn.write_bytes(_content(torn)[:bytes_kept])

        app.start().log_in(user_id)
        assert app("variant", experiment=experiment, default="own") == "control"
        [new] = app.track()
        app.deliver()
        counted, report = phone.counted(), app("report")
        missing = {*values} - counted.keys()
        assert {counted[value] for value in {*values, new} - missing} == {user_id}
        if not held_events:
            assert not missing
        elif bytes_kept:
            assert len(missing) <= 1
            assert not missing or report["logs"] or report["dropped"]
        app("close")


@contextmanager
def small_disk(folder):
    """Yield a command prefix that sees a 1 MB disk at the folder, and a path to fill it by."""
    is_root = os.geteuid() == 0
    unshare = ["unshare", "--mount", *([] if is_root else ["--map-current-user", "--keep-caps"])]
    mount = 'mount -t tmpfs -o size=1m small "$0" && echo mounted && exec cat'
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*unshare, "sh", "-c", mount, folder], **pipes) as holder:
        assert holder.stdout.readline() == b"mounted\n"
        as_user = [] if is_root else ["--user", "--preserve-credentials"]
        enter = ["nsenter", f"--target={holder.pid}", "--mount", *as_user]
        yield enter, Path(f"/proc/{holder.pid}/root{folder}/filler")


def fill(filler):
    with filler.open("wb", buffering=0) as file, pytest.raises(OSError, match="No space left"):
        file.writelines(bytes(4096) for _ in range(1000))


def test_a_full_disk_is_reported_and_damages_nothing_that_was_stored(phone, experiment):
    large = {"properties": {"padding": "x" * 250}}
    with small_disk(phone.storage) as (enter, filler):
        with App(phone, enter) as app:
            app.start().log_in(phone.ann)
            assert app("variant", experiment=experiment, default="own") == "control"
            phone.network.cut()
            before = app.track(10)
            app.store()
            fill(filler)
            app.track(100, **large)
            app.store()
            assert app.read(experiment) == "control"
            assert any("space" in line.lower() for line in app("report")["logs"])
            app.kill()

        # The app starts on the full disk. What it cannot store stays in memory, and is delivered.
        with App(phone, enter) as app:
            app.start()
            eventually(lambda app=app: app.read(experiment) == "control")
            while_full = app.track(100, **large)
            phone.network.heal()
            app.log_in(phone.ann)
            eventually(lambda app=app: [app("flush")] and {*while_full} <= phone.counted().keys())

            filler.unlink()
            phone.network.cut()
            after = app.track(10)
            app.store()
            app.kill()

        phone.network.heal()
        with App(phone, enter) as app:
            app.start().log_in(phone.ann)
            app.deliver()
    assert dict.fromkeys(before + while_full + after, phone.ann).items() <= phone.counted().items()


def test_two_processes_that_share_a_storage_are_one_visitor_and_lose_nothing(phone):
    phone.network.cut()
    with App(phone) as first, App(phone) as second:
        apps, values = [first.start(), second.start()], []
        [visitor] = {app("anonymousId") for app in apps}
        for app in apps * 5:
            values += app.track(5)
        for app in apps:
            app.store()
        for app in apps:
            app.kill()
    phone.network.heal()
    with App(phone) as third:
        third.start().deliver()
    assert phone.counted() == dict.fromkeys(values, visitor)


def test_the_first_launch_waits_for_answers_and_a_later_one_starts_from_them(
    phone, app, experiment
):
    phone.network.stall()
    assert app.start().read(experiment) == "own"
    assert app("awaitReady", timeoutMs=100) is False
    app("close")
    phone.network.heal()
    assert app.start()("awaitReady", timeoutMs=20_000) is True
    assert app.read(experiment) == "control"
    app("close")

    phone.network.stall()
    assert app.start()("awaitReady", timeoutMs=20_000) is True
    assert app.read(experiment) == "control"


def test_a_variant_that_was_shown_changes_only_with_activate(service, app, experiment):
    assert app.start()("variant", experiment=experiment, default="own") == "control"
    service.patch(experiment, status="completed", winner="treatment")
    app("fetch")
    assert app.read(experiment) == "control"
    app("activate")
    assert app.read(experiment) == "treatment"


def test_a_variant_that_was_shown_goes_when_the_experiment_is_paused(service, app, experiment):
    assert app.start()("variant", experiment=experiment, default="own") == "control"
    service.patch(experiment, status="paused")
    app("fetch")
    assert app.read(experiment) == "own"


def test_a_variant_that_was_shown_changes_with_the_user(service, phone, app, experiment):
    app.start().log_in(phone.ann)
    assert app("variant", experiment=experiment, default="own") == "control"
    service.patch(experiment, variants=FOR_TREATMENT)
    app("logOut")
    app.log_in(phone.bob)
    app("fetch")
    assert app.read(experiment) == "treatment"


def test_the_queue_is_sent_when_the_app_goes_to_the_background(phone, app):
    assert app.start(flushIntervalMs=AN_HOUR_MS)("awaitReady", timeoutMs=20_000)
    [value] = app.track()
    time.sleep(0.3)
    assert phone.counted() == {}
    app("background")
    eventually(lambda: value in phone.counted())


def test_enrollment_is_retried_until_it_works(service, phone, app):
    app.start().log_in(phone.ann)
    phone.network.cut()
    app("enroll")
    time.sleep(0.3)
    assert not _is_enrolled(service, phone.ann)
    phone.network.heal()
    eventually(lambda: _is_enrolled(service, phone.ann))


def _is_enrolled(service, user_id):
    return service.http.get(f"/api/v1/users/{user_id}/enrollment").status_code == 200

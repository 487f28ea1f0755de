"""Queued events are delivered however the app's process ends, and the app ends as it would."""

import signal
import subprocess
import sys
import uuid
from textwrap import dedent

import httpx
import pytest

from tests.support.manual import ROOT
from tests.support.processes import Process, eventually, free_port
from tests.support.service import environment

pytestmark = pytest.mark.slow

ENV = environment({"PYTHONPATH": str(ROOT / "clients/python")})


@pytest.fixture
def app(service, tmp_path):
    """Writes a program whose `connect()` makes a client that would not send for an hour."""

    class App:
        event, file = f"e{uuid.uuid4().hex}", tmp_path / "app.py"

        def write(self, code, url=service.url):
            self.file.write_text(
                "import os, signal, sys, threading, time\n"
                "import sortition_client\n"
                f"EVENT = {self.event!r}\n"
                f"connect = lambda timeout=30: sortition_client.Sortition({url!r}, 'client-secret',"
                " timeout=timeout, flush_interval=3600)\n" + dedent(code)
            )

        def run(self, code, **options):
            self.write(code, **options)
            command = [sys.executable, "-W", "ignore", self.file]
            return subprocess.run(command, env=ENV, capture_output=True, text=True, timeout=120)

        def delivered(self):
            names = service.api("GET", "events")["events"]
            return sum(each["count"] for each in names if each["name"] == self.event)

    return App()


TERMINATE = "\nos.kill(os.getpid(), signal.SIGTERM); time.sleep(60)"
TRACK = "client = connect(); client.track(EVENT, 'u')\n"
OWN_HANDLER = "signal.signal(signal.SIGTERM, lambda *_: (print('own', flush=True), os._exit(7)))\n"


@pytest.mark.parametrize(
    ("code", "status", "printed"),
    [
        (TRACK, -signal.SIGTERM, ""),
        (OWN_HANDLER + TRACK, 7, "own\n"),
        (TRACK + "signal.signal(signal.SIGTERM, lambda *_: sys.exit(3))", 3, ""),
        (
            "t = threading.Thread(target=lambda: connect().track(EVENT, 'u')); t.start(); t.join()",
            -signal.SIGTERM,
            "",
        ),
        (
            TRACK + "before = signal.signal(signal.SIGTERM, lambda *a: (before(*a), os._exit(5)))",
            5,
            "",
        ),
    ],
    ids=["no handler", "earlier handler", "later handler", "on a thread", "handler that chains"],
)
def test_sigterm_delivers_and_keeps_the_apps_handler_and_status(app, code, status, printed):
    ended = app.run(code + TERMINATE)
    assert (ended.returncode, ended.stdout, ended.stderr) == (status, printed, "")
    assert app.delivered() == 1


def test_a_sigterm_that_the_app_ignores_stays_ignored(app):
    ignoring = "signal.signal(signal.SIGTERM, signal.SIG_IGN)\n"
    ended = app.run(ignoring + TRACK + "os.kill(os.getpid(), signal.SIGTERM); print('alive')")
    assert (ended.returncode, ended.stdout, app.delivered()) == (0, "alive\n", 1)


def test_what_cannot_be_delivered_at_sigterm_is_reported(app):
    code = "client = connect(0.2); client.track(EVENT, 'u')" + TERMINATE
    ended = app.run(code, url=f"http://127.0.0.1:{free_port()}")
    assert ended.returncode == -signal.SIGTERM
    assert f"{app.event!r} was dropped" in ended.stderr


def test_under_uvicorn_the_events_from_before_and_after_sigterm_are_delivered(app):
    app.write("""
        client = connect()

        async def app(scope, receive, send):
            if scope["type"] == "lifespan":
                await receive()
                await send({"type": "lifespan.startup.complete"})
                await receive()
                client.track(EVENT, "during the shutdown")
                return await send({"type": "lifespan.shutdown.complete"})
            client.track(EVENT, "in a request")
            await send({"type": "http.response.start", "status": 204})
            await send({"type": "http.response.body"})
    """)
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "app:app", "--port", port]
    with Process(command, port, env=ENV, folder=app.file.parent) as server:
        assert httpx.get(f"http://127.0.0.1:{port}", trust_env=False).status_code == 204
        server.child.terminate()
        eventually(lambda: server.child.poll() is not None)
        assert (server.child.returncode, app.delivered()) == (-signal.SIGTERM, 2)


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_the_children_of_multiprocessing_and_concurrent_futures_deliver(app, method):
    ended = app.run(f"""
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        client = connect()

        def work(unit_id):
            client.track(EVENT, unit_id)

        if __name__ == "__main__":
            work("parent")
            context = multiprocessing.get_context({method!r})
            child = context.Process(target=work, args=("process",))
            child.start()
            child.join()
            with ProcessPoolExecutor(1, context) as pool:
                pool.submit(work, "executor").result()
            with context.Pool(1) as pool:  # Leaving the block sends the child SIGTERM.
                pool.map(work, ["pool"])
            sys.exit(child.exitcode)
    """)
    assert (ended.returncode, ended.stderr, app.delivered()) == (0, "", 4)

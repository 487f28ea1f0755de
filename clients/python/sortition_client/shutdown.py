"""Deliver queued events when a process ends in a way that skips `atexit`.

That happens on SIGTERM, and in the children of `multiprocessing` and `concurrent.futures`.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any, Protocol
from weakref import WeakSet

from sortition_client.service import log

_WATCHER = "sortition-exit"


class Sender(Protocol):
    def before_exit(self, is_certain: bool) -> None:
        """Send what is queued. If the exit is certain, report what could not be sent."""


_senders: WeakSet[Sender] = WeakSet()
_watched_process = 0


class _TerminationHandler:
    """Send what is queued, and then do what SIGTERM would have done without us."""

    def __init__(self, previous: Callable[[int, FrameType | None], Any] | None) -> None:
        self.previous = previous

    def __call__(self, number: int, frame: FrameType | None) -> None:
        # If the app's own handler has called us, the app decides whether the process ends. And the
        # kernel ignores the default action for a container's first process.
        ends_now = self.previous is None and signal.getsignal(number) is self and os.getpid() != 1
        _before_exit(ends_now)
        if self.previous:
            self.previous(number, frame)
        elif ends_now:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)


def add(sender: Sender) -> None:
    _senders.add(sender)
    handle_sigterm()


def handle_sigterm() -> None:
    """Put our handler in front of the app's. A signal that is ignored stays ignored."""
    current = signal.getsignal(signal.SIGTERM)
    if isinstance(current, _TerminationHandler) or current in (signal.SIG_IGN, None):
        return
    with suppress(ValueError):  # Only the main thread may set a handler.
        signal.signal(signal.SIGTERM, _TerminationHandler(current if callable(current) else None))


def watch_if_child_process() -> None:
    """A child of `multiprocessing` skips `atexit`, but it waits for its threads."""
    global _watched_process
    multiprocessing = sys.modules.get("multiprocessing")
    if multiprocessing and _watched_process != os.getpid() and multiprocessing.parent_process():
        _watched_process = os.getpid()
        if multiprocessing.get_start_method(allow_none=True) == "spawn":
            return  # Such a child does run `atexit`.
        with suppress(RuntimeError):  # The interpreter is ending already.
            threading.Thread(target=_after_all_threads, name=_WATCHER, daemon=False).start()


def _after_all_threads() -> None:
    threading.main_thread().join()
    for thread in threading.enumerate():
        if not thread.daemon and thread.name != _WATCHER:
            thread.join()
    _before_exit(is_certain=True)


def _before_exit(is_certain: bool) -> None:
    for sender in list(_senders):
        try:
            sender.before_exit(is_certain)
        except Exception:  # The app's own handler must still run.
            log.exception("queued events could not be sent before the exit")


def _remove_handler() -> None:
    """A forked child that never uses a client ends on SIGTERM as it would without us."""
    current = signal.getsignal(signal.SIGTERM)
    if isinstance(current, _TerminationHandler):
        signal.signal(signal.SIGTERM, current.previous or signal.SIG_DFL)


# A client that is made on another thread could not set the handler, so the import does it.
handle_sigterm()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_remove_handler)

"""A large request for each kind of route, and for each way in which one can end."""

import gzip
import json
from collections.abc import Callable
from dataclasses import dataclass, field

from tests.support.service import ADMIN, CLIENT, definition

MIB = 2**20
# The largest body that the fast path takes.
SMALL = 64 * 1024
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def prepare():
    """The requests that come first: an experiment, and a page that gives a CSRF cookie."""
    return [
        ("POST", "/api/v1/apply", {"json": {"experiments": [definition("x")]}, "headers": ADMIN}),
        ("GET", "/dashboard/new", {"headers": ADMIN}),
    ]


def filled(document):
    """With text in place of the question mark, up to the size that is asked for."""
    written = document if isinstance(document, str) else json.dumps(document)
    return lambda size: written.replace("?", "x" * (size - len(written) + 1)).encode()


def batch(name, item):
    def body(size):
        count = (size - 20) // len(json.dumps(item(0)) + ", ")
        return json.dumps({name: [item(n) for n in range(count)]}).ljust(size).encode()

    return body


def event(number):
    return {"unit_id": f"{number:0200}", "name": "buy", "id": "1", "properties": {"a": "b" * 200}}


def exposure(number):
    return {"user_id": f"{number:0200}", "variant": "control", "attributes": {"a": "b" * 200}}


@dataclass(frozen=True)
class LargeRequest:
    path: str
    body: Callable[[int], bytes]
    status: int = 200
    headers: dict[str, str] = field(default_factory=lambda: CLIENT)
    method: str = "POST"
    is_packed: bool = False
    most_bytes: int = MIB

    def options(self, cookies, size=MIB):
        content = self.body(min(size, self.most_bytes))
        headers = self.headers | {"x-csrftoken": cookies["sortition_csrf"]}
        if self.is_packed:
            content, headers = gzip.compress(content), headers | {"Content-Encoding": "gzip"}
        return {"content": content, "headers": headers}


ASKING = filled({"unit_id": "u", "requested_experiments": ["x"], "context": {"a": "?"}})
FLAGS = filled({"context": {"targetingKey": "u", "a": "?"}})
WRONG = filled({"unit_id": "?", "requested_experiments": []})
KINDS = {
    "health": LargeRequest("/health", ASKING, headers={}, method="GET", is_packed=True),
    "unknown route": LargeRequest("/nowhere", ASKING, 404),
    "no token": LargeRequest("/api/v1/events", ASKING, 401, {}),
    "events": LargeRequest("/api/v1/events", batch("events", event)),
    "gzipped events": LargeRequest("/api/v1/events", batch("events", event), is_packed=True),
    "exposures": LargeRequest("/api/v1/experiments/x/exposures", batch("exposures", exposure)),
    "no experiment": LargeRequest(
        "/api/v1/experiments/y/exposures", batch("exposures", exposure), 404
    ),
    "bad field": LargeRequest("/api/v1/assignments", WRONG, 400),
    "bad field on the fast path": LargeRequest("/api/v1/assignments", WRONG, 400, most_bytes=SMALL),
    "bad JSON": LargeRequest("/api/v1/events", filled('{"events": "?'), 400),
    "flags": LargeRequest("/ofrep/v1/evaluate/flags", FLAGS),
    "no flag": LargeRequest("/ofrep/v1/evaluate/flags/y", FLAGS, 404),
    "bad apply": LargeRequest(
        "/api/v1/apply", filled({"experiments": [definition(description="?")]}), 400, ADMIN
    ),
    "sign-in": LargeRequest("/dashboard/sign-in", filled("token=?"), 401, FORM),
    "editor": LargeRequest("/dashboard/new", filled("description=?"), 400, ADMIN | FORM),
}

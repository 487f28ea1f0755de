"""Sortition itself, as a user runs it."""

import os
import subprocess
import time
import uuid
from urllib.parse import quote

import httpx
import jwt
from prometheus_client.parser import text_string_to_metric_families

from tests.support.processes import Process, eventually, free_port
from tests.support.servers import BIN, PLAIN_HTTP

TOKENS = {
    "SORTITION_ADMIN_TOKENS": "ada:admin-secret",
    "SORTITION_CLIENT_TOKENS": "shop:client-secret,shop:next-client-secret",
    "SORTITION_VIEWER_TOKENS": "vi:viewer-secret",
    "SORTITION_PUBLIC_KEYS": "web:public-key",
    "SORTITION_GATEWAY_TOKENS": "krakend:gateway-secret",
}
USER_SECRET = "the-secret-with-which-the-backend-signs"
USER_TOKENS = {"SORTITION_USER_TOKEN_SECRETS": f"shop:{USER_SECRET}"}
ADMIN = {"Authorization": "Bearer admin-secret"}
CLIENT = {"Authorization": "Bearer client-secret"}
VIEWER = {"Authorization": "Bearer viewer-secret"}
PUBLIC = {"Authorization": "Bearer public-key"}
MEMORY = {"SORTITION_ADAPTER_STORE": "memory"}


def gateway(user_id):
    return {"fetch-auth-token": "gateway-secret", "fetch-auth-userid": user_id.encode()}


def user_token(user_id, secret=USER_SECRET, **claims):
    usual = {"sub": user_id, "aud": "sortition", "exp": int(time.time()) + 3600}
    return jwt.encode(usual | claims, secret, "HS256")


def environment(env):
    """Nothing of the developer's own setup gets in, and the process is in a zone far from UTC."""
    theirs = ("SORTITION_", "AB_", "AWS_", "OTEL_", "PG", "PYTHONDONTWRITEBYTECODE")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    return kept | {"TZ": "America/St_Johns", "AWS_EC2_METADATA_DISABLED": "true"} | env


def run(*arguments, env=None, **options):
    command = [BIN / "sortition", *map(str, arguments)]
    return subprocess.run(
        command, env=environment(env or {}), capture_output=True, text=True, timeout=120, **options
    )


def definition(name=None, allocations=(0.5, 0.5), **fields):
    names = ("control", "treatment", "third", "fourth")
    variants = [{"name": n, "allocation": a} for n, a in zip(names, allocations, strict=False)]
    name = name or f"x{uuid.uuid4().hex[:12]}"
    return {"name": name, "status": "active", "variants": variants} | fields


class Sortition(Process):
    def __init__(self, env, *arguments, command="serve", prefix=()):
        port = free_port()
        line = [*prefix, BIN / "sortition", command, "--port", port, *arguments]
        ready_text = "is serving on" if command == "serve" else "is running,"
        super().__init__(line, port, ready_text, environment(env))
        self.url = f"http://127.0.0.1:{port}"
        self.http = httpx.Client(base_url=self.url, headers=ADMIN, timeout=60, **PLAIN_HTTP)

    def __exit__(self, *_):
        self.http.close()
        super().__exit__()

    def api(self, method, path, body=None, expect=200, **options):
        reply = self.http.request(method, f"/api/v1/{path}", json=body, **options)
        assert reply.status_code == expect, reply.text
        return reply.json() if reply.content else None

    def cli(self, *arguments, **options):
        env = {"SORTITION_URL": self.url, "SORTITION_TOKEN": "admin-secret"}
        return run(*arguments, env=env, **options)

    def create(self, *arguments, **fields):
        return self.api("POST", "experiments", definition(*arguments, **fields), 201)["name"]

    def patch(self, name, expect=200, **fields):
        return self.api("PATCH", f"experiments/{name}", fields, expect)

    def variant(self, name, unit_id, **fields):
        """The variant's name, or else the reason for skipping."""
        request = {"unit_id": unit_id, "requested_experiments": [name], **fields}
        reply = self.api("POST", "assignments", request)
        [answer] = reply["assignments"] + reply["skipped_experiments"]
        return answer.get("variant_name") or answer["reason"]

    def record(self, name, kind, events, expect=200, device=None, **fields):
        headers = {"authorization": ""} | gateway(device) if device else {}
        path = f"experiments/{name}/{kind}"
        return self.api("POST", path, {kind: events} | fields, expect, headers=headers)

    def enroll(self, user_id):
        return self.http.post("/consumer-graph-worker/enroll", headers=gateway(user_id))

    def user(self, user_id, path="enrollment", method="GET", **options):
        return self.api(method, f"users/{quote(user_id, safe='')}/{path}", **options)

    def wait_for_state(self, user_id, state, seconds=30):
        eventually(lambda: self.user(user_id)["state"] == state, seconds)

    def problem(self, slot):
        """What `/ready` says is wrong with a dependency. Empty while it is up."""
        said = self.http.get("/ready").json()
        is_down = said["dependencies"].get(slot) == "down"
        return said["problems"][slot] if is_down else ""

    def metric(self, name, **labels):
        lines = [line for line in self.http.get("/metrics").text.split("\n") if name in line]
        families = text_string_to_metric_families("\n".join(lines))
        samples = (sample for family in families for sample in family.samples)
        return sum(
            s.value for s in samples if s.name == name and labels.items() <= s.labels.items()
        )

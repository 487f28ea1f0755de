"""The gateway, on the configuration in deploy/krakend.json.

It is KrakenD if that is on the PATH. Otherwise it is a stand-in, which follows the configuration
as KrakenD's manual describes it, and so cannot show that KrakenD accepts it.
"""

import json
import os
import re
import shutil
import ssl
from contextlib import contextmanager
from pathlib import Path

import httpx
import jwt

from tests.support.identity_provider import IdentityProvider
from tests.support.processes import Process, free_port, scratch_folder
from tests.support.servers import PLAIN_HTTP
from tests.support.stubs import Stub

CONFIGURATION = Path(__file__).parents[2] / "deploy/krakend.json"
KRAKEND = shutil.which("krakend") or shutil.which("krakend-ce")


@contextmanager
def gateway_to(service):
    """Give the gateway's URL, and the identity provider whose tokens it accepts."""
    with scratch_folder() as folder, IdentityProvider(folder) as provider:
        env = provider.env | {"GATEWAY_TOKEN": "gateway-secret"}
        configuration = json.loads(CONFIGURATION.read_text()) | {"host": [service.url]}
        server = _krakend(configuration, env, folder) if KRAKEND else _StandIn(configuration, env)
        with server:
            yield f"http://127.0.0.1:{server.port}", provider


def _krakend(configuration, env, folder):
    port, file = free_port(), folder / "krakend.json"
    file.write_text(json.dumps(configuration | {"listen_ip": "127.0.0.1", "port": port}))
    env = os.environ | env | {"USAGE_DISABLE": "1", "FC_ENABLE": "1"}
    return Process([KRAKEND, "run", "-c", file], port, env=env, folder=folder)


class _StandIn(Stub):
    def __init__(self, configuration, env):
        super().__init__()
        filled = re.sub(r"\{\{ env `(\w+)` }}", lambda m: env[m[1]], json.dumps(configuration))
        self._configuration = json.loads(filled)
        self._trusted = ssl.create_default_context(cafile=env["SSL_CERT_FILE"])

    def answer(self, request, body):
        cors = self._configuration.get("extra_config", {}).get("security/cors", {})
        is_allowed = {"*", request.headers["Origin"]} & set(cors.get("allow_origins", ()))
        if request.command == "OPTIONS":
            status, body, headers = 204 if cors else 405, b"", {}
        else:
            status, body, headers = self._forward(request, body)
        if is_allowed and request.headers["Origin"]:
            headers |= {
                "Access-Control-Allow-Origin": is_allowed.pop(),
                "Access-Control-Allow-Methods": ", ".join(cors["allow_methods"]),
                "Access-Control-Allow-Headers": ", ".join(cors["allow_headers"]),
                "Access-Control-Expose-Headers": ", ".join(cors["expose_headers"]),
            }
        return status, body, headers

    def _forward(self, request, body):
        endpoint = self._endpoint(request)
        if endpoint is None:
            return 404, b"", {}
        validator = endpoint["extra_config"]["auth/validator"]
        try:
            claims = self._claims(request.headers.get("Authorization", ""), validator)
        except jwt.PyJWTError:
            return 401, b"", {}
        given = httpx.Headers(list(request.headers.items()))
        given.update({name: claims.get(claim, "") for claim, name in validator["propagate_claims"]})
        headers = {name: given[name] for name in endpoint["input_headers"] if name in given}
        [backend], [host] = endpoint["backend"], self._configuration["host"]
        added = backend["extra_config"]["modifier/martian"]["header.Modifier"]
        headers |= {added["name"]: added["value"], "X-Forwarded-For": request.client_address[0]}
        reply = httpx.request(
            backend["method"], host + request.path, content=body, headers=headers, **PLAIN_HTTP
        )
        kept = {name: value for name, value in reply.headers.items() if name != "content-length"}
        return reply.status_code, reply.content, kept

    def _endpoint(self, request):
        for endpoint in self._configuration["endpoints"]:
            pattern = re.sub(r"\{\w+}", "[^/]+", endpoint["endpoint"])
            if endpoint["method"] == request.command and re.fullmatch(pattern, request.path):
                return endpoint
        return None

    def _claims(self, authorization, validator):
        token = authorization.removeprefix("Bearer ")
        keys = jwt.PyJWKClient(validator["jwk_url"], ssl_context=self._trusted)
        return jwt.decode(
            token,
            keys.get_signing_key_from_jwt(token).key,
            [validator["alg"]],
            audience=validator["audience"],
            issuer=validator["issuer"],
        )

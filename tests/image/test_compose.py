"""Docker Compose reads the shipped file. It needs no engine for that."""

import json
import os
import shutil
import subprocess
from pathlib import Path

COMPOSE = Path(__file__).parents[2] / "deploy/compose.yaml"
VARIABLES = {
    "ADMIN_TOKEN": "admin-secret",
    "CLIENT_TOKEN": "client-secret",
    "GATEWAY_TOKEN": "gateway-secret",
    "STORE_PASSWORD": "p@ss: w#rd?",
    "JWK_URL": "https://login.example/keys",
    "JWT_ISSUER": "https://login.example",
    "JWT_AUDIENCE": "shop-app",
}


def read_with(variables):
    compose = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    command = [*compose, "--file", COMPOSE, "config", "--format", "json"]
    env = {name: os.environ[name] for name in ("PATH", "HOME")} | variables
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)


def test_the_variables_in_the_manual_make_a_whole_stack():
    ended = read_with(VARIABLES)
    assert (ended.returncode, ended.stderr) == (0, "")
    services = json.loads(ended.stdout)["services"]
    assert services["api"]["environment"]["PGPASSWORD"] == VARIABLES["STORE_PASSWORD"]
    assert Path(
        services["api"]["build"]["context"], services["api"]["build"]["dockerfile"]
    ).exists()
    volumes = [volume for service in services.values() for volume in service.get("volumes", ())]
    files = [Path(volume["source"]) for volume in volumes if volume["type"] == "bind"]
    assert files
    assert all(file.is_file() for file in files)
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert {port["host_ip"] for port in ports} == {"127.0.0.1"}


def test_a_missing_secret_is_named():
    ended = read_with(VARIABLES | {"GATEWAY_TOKEN": ""})
    assert ended.returncode != 0
    assert "GATEWAY_TOKEN" in ended.stderr

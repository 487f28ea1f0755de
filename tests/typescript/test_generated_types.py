"""Types made from the API description take the manual's requests. `make test-types` runs this."""

import json
import re
import subprocess
from pathlib import Path

from ruamel.yaml import YAML

from tests.support.manual import PAGES
from tests.support.service import MEMORY, Sortition

TOOLS = Path(__file__).parent / "node_modules/.bin"
MANUAL = "\n".join(PAGES.values())
CURL = r"""curl -s (?:-X (\w+) )?http://127.0.0.1:8000(\S+)(?: -H "[^"]*"|\s|\\)+-d '(.*?)'"""
EXAMPLE_OF_AN_ERROR = ("POST", "/api/v1/assignments", '{"requested_experiments": []}')


def as_template(path):
    names = {"experiments": "experiment", "users": "user_id"}
    for folder, name in (names | {"evaluate/flags": "key", "v1/flags": "name"}).items():
        path = re.sub(rf"(?<=/{folder}/)[\w-]+", f"{{{name}}}", path)
    return path


def requests_of_the_manual():
    for method, path, body in re.findall(CURL, MANUAL, re.DOTALL):
        yield method or "POST", as_template(path), body
    for text in re.findall(r"^```yaml\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL):
        yield "POST", "/api/v1/apply", json.dumps(YAML(typ="safe").load(text), default=str)
    yield "PATCH", "/api/v1/experiments/{experiment}", '{"status": "completed", "winner": "b"}'


def compile_with_types(folder, requests):
    lines = [
        f'export const request{n}: Body<paths["{path}"]["{method.lower()}"]> = {body};'
        for n, (method, path, body) in enumerate(requests)
    ]
    (folder / "requests.ts").write_text(
        'import type { paths } from "./api";\n'
        "type Body<T extends { requestBody?: { content: { 'application/json': unknown } } }> =\n"
        "  NonNullable<T['requestBody']>['content']['application/json'];\n" + "\n".join(lines)
    )
    command = [TOOLS / "tsc", "--strict", "--noEmit", "requests.ts"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_manuals_requests_compile_and_a_wrong_one_does_not(tmp_path):
    with Sortition(MEMORY) as service:
        (tmp_path / "api.json").write_bytes(service.http.get("/schema/openapi.json").content)
    subprocess.run(
        [TOOLS / "openapi-typescript", "api.json", "-o", "api.ts"], cwd=tmp_path, check=True
    )

    requests = list(requests_of_the_manual())
    requests.remove(EXAMPLE_OF_AN_ERROR)
    assert {"assignments", "exposures", "conversions", "explain", "apply", "{key}"} <= {
        path.rpartition("/")[2] for _, path, _ in requests
    }
    compiled = compile_with_types(tmp_path, requests)
    assert compiled.returncode == 0, compiled.stdout
    wrong = compile_with_types(tmp_path, [EXAMPLE_OF_AN_ERROR])
    assert "'unit_id' is missing" in wrong.stdout

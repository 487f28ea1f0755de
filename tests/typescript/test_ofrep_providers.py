"""OpenFeature's own OFREP providers for JavaScript read feature flags."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.released.clients import batches, flag
from tests.support.service import MEMORY, TOKENS, Sortition

SET_UP = {
    "server": """
        import { OFREPProvider } from "@openfeature/ofrep-provider";
        import { OpenFeature } from "@openfeature/server-sdk";
        const provider = (baseUrl) =>
          new OFREPProvider({ baseUrl, headers: [["Authorization", "Bearer client-secret"]] });
    """,
    "web": """
        import { OFREPWebProvider } from "@openfeature/ofrep-web-provider";
        import { OpenFeature } from "@openfeature/web-sdk";
        const provider = (baseUrl) =>
          new OFREPWebProvider({ baseUrl, headers: [["Authorization", "Bearer public-key"]] });
    """,
}
PROGRAM = """
const [url, ...names] = process.argv.slice(1);
const targetingKey = "anon_" + "0123456789abcdef".repeat(2), said = [];
await OpenFeature.setContext({ targetingKey });
await OpenFeature.setProviderAndWait(provider(url));
for (const os of ["ios", "android"]) {
  await OpenFeature.setContext({ targetingKey, os });
  const fallbacks = { Boolean: os !== "ios", String: "own", Number: 9, Object: { own: 1 } };
  for (const [place, [kind, fallback]] of Object.entries(fallbacks).entries()) {
    const details = await OpenFeature.getClient()[`get${kind}Details`](names[place], fallback);
    said.push([details.value, details.variant, details.reason]);
  }
}
await OpenFeature.close();
console.log(JSON.stringify(said));
"""


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | MEMORY) as running:
        yield running


@pytest.mark.parametrize("sdk", SET_UP)
def test_flags_of_each_type_are_read_and_send_no_exposure(service, sdk):
    values = [True, "treated", 0.5, {"tone": "short"}]
    names = [flag(service, value) for value in values]
    command = ["node", "--input-type=module", "-e", SET_UP[sdk] + PROGRAM, service.url, *names]
    folder = Path(__file__).parent
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 0, ended.stderr
    assert json.loads(ended.stdout) == [
        *([value, "rule_1", "TARGETING_MATCH"] for value in values),
        *([default, "default", "STATIC"] for default in (False, "", 0, {})),
    ]
    assert batches(service) == 0

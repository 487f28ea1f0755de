"""The examples in a client's README, as programs against a running service."""

import re

from tests.support.manual import ROOT


def examples(client, language, url):
    text = (ROOT / "clients" / client / "README.md").read_text("utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert all(len(list(filter(None, code.splitlines()))) <= 10 for code in found)
    return [against(url, code) for code in found]


def against(url, code):
    """Returns an example with the address and the secrets of a test's service."""
    ours = {
        "http://127.0.0.1:8000": url,
        "a-client-secret": "client-secret",
        "a-public-key": "public-key",
    }
    return re.sub("|".join(ours), lambda match: ours[match[0]], code)


def counts(service, experiment):
    """Exposures, and purchases."""
    names = {each["name"]: each["count"] for each in service.api("GET", "events")["events"]}
    exposures = service.api("GET", f"experiments/{experiment}/ingestion")["exposures_total"]
    return exposures, names.get("purchase", 0)

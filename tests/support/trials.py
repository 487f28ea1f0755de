"""An experiment with variants a and b on a running service, filled and read through the API."""

import html
import uuid
from datetime import UTC, datetime, timedelta
from itertools import count

from tests.support.experiments import variants

EXPOSED, ACTED, EARLIER = 10, 9, 20


def ago(days=0, **more):
    return (datetime.now(UTC) - timedelta(days, **more)).isoformat()


class Trial:
    """Its metrics, events and units have names that no other has, so a service can be shared.

    Unless a test says otherwise, units are exposed ten days ago, and act a day later.
    """

    def __init__(self, service, metrics, analysis, **fields):
        self.service, self.name, self._ids = service, f"t{uuid.uuid4().hex[:12]}", count()
        documents = [
            metric
            | {"name": self.own(name)}
            | {key: self.own(metric[key]) for key in ("event", "of", "per") if key in metric}
            for name, metric in metrics.items()
        ]
        self.analysis = analysis | {
            "primary": self.own(analysis["primary"]),
            "guardrails": [
                each | {"metric": self.own(each["metric"])}
                for each in analysis.get("guardrails", ())
            ],
            "secondary": [self.own(name) for name in analysis.get("secondary", ())],
        }
        experiment = {"name": self.name, "status": "active", "variants": variants(0.5, 0.5)}
        experiment |= {"analysis": self.analysis} | fields
        service.api("POST", "apply", {"metrics": documents, "experiments": [experiment]})

    def own(self, name):
        return f"{name}_{self.name}"

    def units(self, variant, number, prefix=""):
        return [f"{prefix}{self.name}_{variant}_{next(self._ids):09}" for _ in range(number)]

    def expose(self, variant, units, at=None, **fields):
        """`units` is their ids, or how many new ones to make. It returns their ids."""
        units = self.units(variant, units) if isinstance(units, int) else units
        seen = {"experiment": self.name, "variant": variant, "occurred_at": at or ago(EXPOSED)}
        self.send("exposures", [seen | {"unit_id": unit} | fields for unit in units])
        return units

    def both(self, units, **fields):
        return self.expose("a", units, **fields), self.expose("b", units, **fields)

    def track(self, event, units, value=1, at=None, **fields):
        """`value` is a number, or a function of the unit's position in the list."""
        sent = {"name": self.own(event), "occurred_at": at or ago(ACTED)} | fields
        value_of = value if callable(value) else lambda _: value
        events = [
            {"unit_id": unit, "id": next(self._ids), "value": value_of(position)} | sent
            for position, unit in enumerate(units)
        ]
        self.send("events", events)

    def send(self, kind, items):
        for start in range(0, len(items), 4000):
            reply = self.service.api("POST", "events", {kind: items[start : start + 4000]})
            assert reply["rejected"] == []

    def log_in(self, visitors, users):
        for visitor, user in zip(visitors, users, strict=True):
            self.service.api("POST", "identify", {"anonymous_id": visitor, "unit_id": user})

    def patch(self, expect=200, **fields):
        return self.service.patch(self.name, expect, **fields)

    def results(self, query=""):
        return Result(self.service.api("GET", f"experiments/{self.name}/results{query}"))

    def shown(self):
        """What the terminal prints, and the text of the page."""
        printed = self.service.cli("results", self.name).stdout
        page = self.service.http.get(f"/dashboard/experiments/{self.name}").text
        return printed, html.unescape(page)


class Result(dict):
    @property
    def decision(self):
        return self["analysis"]["decisions"][0]["decision"]

    @property
    def why(self):
        return self["analysis"]["decisions"][0]["why"]

    @property
    def checks(self):
        """Whether each blocks, by its name."""
        return {check["name"]: check["blocks"] for check in self["analysis"].get("checks", ())}

    def message(self, name):
        return next(each["message"] for each in self["analysis"]["checks"] if each["name"] == name)

    def metric(self, index=0):
        return self["analysis"]["metrics"][index]

    def effect(self, index=0):
        return self.metric(index)["variants"][1]["comparison"]

    def means(self, index=0):
        return [variant["mean"] for variant in self.metric(index)["variants"]]


REVENUE = {"revenue": {"kind": "sum", "event": "purchase"}}
BOUGHT = {"bought": {"kind": "rate", "event": "purchase"}}


def winner(service, metrics=None, analysis=None, units=1000, **fields):
    """A trial in which b makes twice as many units buy, and the units of its two variants."""
    analysis = {"primary": "bought"} | (analysis or {})
    trial = Trial(service, BOUGHT | (metrics or {}), analysis, **fields)
    a, b = trial.both(units)
    trial.track("purchase", a[: units // 10] + b[: units // 5])
    return trial, a, b

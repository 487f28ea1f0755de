"""Definitions that the API accepts, and that a form could easily alter."""

from decimal import Decimal

METRICS = [
    {"name": "bought", "kind": "rate", "event": " buy ", "window_days": 0.0001},
    {"name": "spent", "kind": "sum", "event": "buy", "cap": None, "covariates": ["bought"]},
    {"name": "capped", "kind": "count", "event": "buy", "cap": {"value": 1e-9}, "baseline_days": 0},
    {"name": "each", "kind": "ratio", "of": "spent", "per": "capped", "better": "lower"},
    {"name": "some", "kind": "sum", "event": "e", "senders": "backend",
     "where": {" a": ["3"], "b": [3, 2.5, True, "", "x,\r\ny"], "c": 1e300}},
    {"name": "net", "kind": "sum", "event": "buy", "subtract": " back", "title": " <b>",
     "unit": "$", "currency": {" eur": 1, "JPY": 1e-9}, "after_days": 0, "value_property": "a.b"},
    {"name": "fastest", "kind": "quantile", "event": "e", "quantile": 0.001},
]  # fmt: skip
THIRD = Decimal("0.333333333333333333333333")
AWKWARD = {
    "name": "x",
    "description": "\n\r\n <b>&amp;\r\x85\u2028</textarea> ",
    "config_format": "plain",
    "variants": [
        {"name": " a ", "allocation": THIRD, "description": "", "config": {}},
        {"name": "<b>", "allocation": THIRD, "description": " \r", "enroll": True},
        {"name": "c", "allocation": THIRD, "config": {"n": [Decimal("1.0"), 1, 10**40], "": "\r"}},
    ],
    "traffic": Decimal("0.000000000000000000000001"),
    "start_at": "0001-01-01T00:00:01.000001Z",
    "end_at": "9999-12-31T23:59:59.999999Z",
    "layer": {"name": " l ", "range": [Decimal("0.1"), THIRD]},
    "targeting": [
        {"attribute": " a", "op": "in",
         "value": [3, "3", Decimal("3.0"), True, "true", "", '"', "a,b", "\n"]},
        {"attribute": "b", "op": "not_in", "value": []},
        {"attribute": "c", "op": "eq", "value": ""},
        {"attribute": "d", "op": "exists", "value": False},
        {"attribute": "e", "op": "version_gte", "value": "2.10"},
        {"attribute": "f", "op": "lt", "value": "1e3"},
        {"attribute": "g", "op": "starts_with", "value": " 1"},
        {"attribute": "h", "op": "ends_with", "value": ["1"], "ignore_case": True},
        {"attribute": "i", "op": "contains", "value": ["a, b", "true", "", "007"]},
        {"attribute": "j", "op": "contains", "value": "a, b"},
    ],
    "overrides": {"z,1": "<b>", '"q"': " a ", "a\u2028b": "<b>"},
    "excluded": ["007", "a, b", "007", "x\u2028y"],
    "analysis": {
        "primary": "each",
        "guardrails": [{"metric": "bought", "margin": THIRD, "pause": True}],
        "secondary": ["spent", "capped"],
        "segments": [" os", "a,b"],
        "plan": {"units": 10**12, "decide_at": "2030-01-01T00:00:30.5Z"},
    },
}  # fmt: skip

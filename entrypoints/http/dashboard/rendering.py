"""Pages from templates. Everything is escaped, and a page may load nothing but our style sheet."""

from datetime import datetime
from http import HTTPStatus
from typing import Any

import msgspec
from jinja2 import Environment, PackageLoader, StrictUndefined
from litestar import Response

from domain.json_values import encode
from entrypoints import verdicts
from entrypoints.http.call import Call, Reply

HEADERS = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


def _json(value: object, indent: int = 0) -> str:
    return msgspec.json.format(encode(value), indent=indent).decode()


def _when(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals["words"] = verdicts
_templates.filters |= {
    "json": _json,
    "when": _when,
    "whole": "{:,.0f}".format,
    "share": lambda share: f"{float(share) * 100:g}%",
}


def render(template: str, call: Call, **values: Any) -> bytes:
    return _templates.get_template(template).render(call=call, **values).encode(errors="replace")


def page(template: str, call: Call, status: int = 200, **values: Any) -> Reply:
    headers = {name: value for name, value in HEADERS.items() if name != "content-type"}
    body = render(template, call, **values)
    return Response(body, status_code=status, headers=headers, media_type="text/html")


def see_other(path: str, **headers: str) -> Reply:
    return Response(
        b"", status_code=303, headers={"location": path, **headers}, media_type="text/html"
    )


def error_page(status: int, message: str, call: Call) -> bytes:
    if status == 401:
        return render("sign_in.html", call, next=call.path, refused=False)
    return render("error.html", call, title=HTTPStatus(status).phrase, message=message)

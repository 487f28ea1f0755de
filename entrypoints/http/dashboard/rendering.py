"""Pages from templates. Everything is escaped, and a page may load nothing but our style sheet."""

import shlex
from http import HTTPStatus
from typing import Any

import msgspec
from jinja2 import Environment, PackageLoader, StrictUndefined
from litestar.datastructures import Cookie
from litestar.plugins.jinja import JinjaTemplateEngine
from litestar.response import Redirect, Template
from litestar.template import TemplateConfig

from domain.analysis import wording
from domain.json_values import encode
from entrypoints import figures, verdicts
from entrypoints.http.dashboard import changes, flag_words, labels, plots
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.transport.requests import Request
from entrypoints.version import VERSION

_HEADERS = {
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


def template_config(root_path: str) -> TemplateConfig[JinjaTemplateEngine]:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "words": verdicts,
        "wording": wording,
        "figures": figures,
        "labels": labels,
        "plots": plots,
        "flag_words": flag_words,
        "describe": changes.describe,
        "root": root_path,
        "version": VERSION,
    }
    environment.filters |= {
        "json": _json,
        "typed_in": lambda name, form: form[name],
        "shell": shlex.quote,
        "when": wording.when,
        "whole": "{:,.0f}".format,
        "share": lambda share: f"{float(share) * 100:g}%",
        "percent": typed.show_percent,
        "values": typed.show_scalars,
    }
    return TemplateConfig(instance=JinjaTemplateEngine.from_environment(environment))


def page(template: str, status: int = 200, **context: Any) -> Template:
    return Template(template, context=context, status_code=status, headers=_HEADERS)


def see_other(request: Request, path: str, *cookies: Cookie) -> Redirect:
    return Redirect(
        request.app.state.settings.root_path + path, status_code=303, cookies=list(cookies)
    )


def error_page(request: Request, status: int, message: str, headers: dict[str, str]) -> Template:
    if status == 401:
        shown = page("sign_in.html", status, next=request.scope["path"], refused=False)
    else:
        shown = page("error.html", status, title=HTTPStatus(status).phrase, message=message)
    shown.headers |= headers
    return shown

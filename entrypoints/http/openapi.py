"""The API description, made from the route table and the types that routes decode and encode.

Litestar's own generator cannot see them: bodies are read whatever their Content-Type says.
"""

from collections.abc import Iterator
from functools import cache
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

import msgspec
from litestar import Litestar
from litestar.handlers import HTTPRouteHandler
from litestar.routes import HTTPRoute

from domain import identifiers
from domain.json_values import encode
from entrypoints.http.call import GATEWAY, Spec
from entrypoints.http.errors import ApiError, MobileError, OfrepError, family_of

Json = dict[str, Any]

_ERRORS = {"api": ApiError, "mobile": MobileError, "ofrep": OfrepError, "page": bytes}
_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "An admin or client token"},
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    "gateway": {"type": "apiKey", "in": "header", "name": "fetch-auth-token"},
    "session": {"type": "apiKey", "in": "cookie", "name": "sortition_session"},
}
_PROOFS = {
    "admin": ["bearer"],
    "client": ["bearer", "apiKey"],
    "gateway": ["gateway"],
    "session": ["session"],
}
_ID = {"type": "string", "minLength": 1, "maxLength": identifiers.MAX_ID_LENGTH}
_NAME = {"type": "string", "pattern": f"^{identifiers.NAME_PATTERN}$"}
_PARAMETERS: dict[str, tuple[str, str, Json]] = {
    "experiment": ("path", "An experiment's name or id", _NAME),
    "key": ("path", "An experiment's name", _NAME),
    "user_id": ("path", "Percent-encoded, `/` included", _ID),
    "fetch-auth-userid": ("header", "The user, as the gateway has validated them", _ID),
    "If-Match": ("header", "The revision that the edit is meant for", {"type": "string"}),
    "If-None-Match": ("header", "The ETag of the last answer", {"type": "string"}),
    "limit": ("query", "Experiments in a page", {"type": "integer", "minimum": 1, "maximum": 1000}),
    "cursor": ("query", "The last page's `next_cursor`", {"type": "string"}),
}


def route_table(app: Litestar) -> Iterator[tuple[str, str, HTTPRouteHandler, Spec]]:
    for route in app.routes:
        if isinstance(route, HTTPRoute):
            for handler in route.route_handlers:
                for method in handler.http_methods - {"OPTIONS"}:
                    yield method, route.path_format, handler, handler.opt.get("spec", Spec())


@cache
def describe(app: Litestar) -> bytes:
    routes = list(route_table(app))
    types = [*_ERRORS.values(), *(t for *_, spec in routes for t in (spec.body, spec.reply) if t)]
    refs, components = msgspec.json.schema_components(
        types, ref_template="#/components/schemas/{name}"
    )
    schemas = dict(zip(types, refs, strict=True))
    paths: dict[str, Json] = {}
    for method, path, handler, spec in routes:
        paths.setdefault(path, {})[method.lower()] = _operation(path, handler, spec, schemas)
    return encode(
        {
            "openapi": "3.1.0",
            "info": {"title": "Sortition", "version": version("sortition")},
            "paths": paths,
            "components": {"schemas": _as_we_encode(components), "securitySchemes": _SCHEMES},
        }
    )


def _operation(path: str, handler: HTTPRouteHandler, spec: Spec, schemas: dict[Any, Json]) -> Json:
    def content(kind: Any) -> Json:
        media = {str: "text/plain", bytes: "text/html"}.get(kind, "application/json")
        return (
            {"content": {media: {"schema": schemas[str if kind is bytes else kind]}}}
            if kind
            else {}
        )

    family = family_of(path)
    names = [name for name in _PARAMETERS if f"{{{name}}}" in path]
    statuses = {400, 403, 413, *spec.errors, *([404] if names else [])}
    statuses |= {401, 503} if spec.callers else set()
    kinds: dict[int, Any] = dict.fromkeys(sorted(statuses), _ERRORS[family])
    kinds |= {status: None for status in kinds if status == 304}
    kinds |= {503: spec.reply} if path == "/ready" else {}
    kinds = {handler.status_code: spec.reply or (bytes if family == "page" else None)} | kinds

    names += [*spec.parameters, *(["fetch-auth-userid"] if "gateway" in spec.callers else [])]
    proofs = dict.fromkeys(proof for role in spec.callers for proof in _PROOFS[role])
    operation: Json = {
        "operationId": handler.handler_name,
        "summary": " ".join((handler.fn.__doc__ or "").split()),
        "tags": [family],
        "security": [{proof: []} for proof in proofs],
        "parameters": [_parameter(name, spec) for name in names],
        "responses": {
            str(status): {"description": HTTPStatus(status).phrase, **content(kind)}
            for status, kind in kinds.items()
        },
    }
    if handler.media_type in ("text/css", "image/svg+xml"):
        operation["responses"]["200"]["content"] = {handler.media_type: {}}
    if spec.body:
        operation["requestBody"] = {"required": spec.body_required, **content(spec.body)}
    return operation


def _parameter(name: str, spec: Spec) -> Json:
    place, description, schema = _PARAMETERS[name]
    required = place == "path" or (name == "fetch-auth-userid" and spec.callers == GATEWAY)
    return {
        "name": name,
        "in": place,
        "required": required,
        "description": description,
        "schema": schema,
    }


def _as_we_encode(schema: Any) -> Any:
    """Decimals go out as numbers, and an id that was left out has no default to show."""
    if isinstance(schema, list):
        return [_as_we_encode(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    if schema.get("format") == "decimal":
        return {"type": "number", "minimum": 0, "maximum": 1}
    if schema.get("default") == "":
        return {"type": ["string", "null"], "format": "uuid"}
    return {key: _as_we_encode(value) for key, value in schema.items()}

"""The API description. Litestar makes it from the handlers' signatures, and this adds what their
guards and families imply."""

from copy import deepcopy
from decimal import Decimal
from http import HTTPStatus
from typing import Any

from litestar import MediaType, Request, Router
from litestar.openapi import OpenAPIConfig, ResponseSpec
from litestar.openapi.plugins import JsonRenderPlugin
from litestar.openapi.spec import (
    Components,
    OpenAPIType,
    Schema,
    SecurityScheme,
    Server,
)
from litestar.plugins import OpenAPISchemaPlugin
from litestar.typing import FieldDefinition
from msgspec import Raw

from domain import identifiers
from domain.fields import Check
from domain.json_values import encode
from entrypoints.http.auth.callers import CallerRoles
from entrypoints.http.auth.guards import anyone, roles_of
from entrypoints.http.auth.sessions import COOKIE
from entrypoints.http.transport.errors import ApiError, family_of
from entrypoints.http.transport.routes import handlers_of, json_parameter
from entrypoints.version import VERSION

Document = dict[str, Any]

_PATH = "/schema/openapi.json"
_SCHEMAS = "#/components/schemas/"
_ERRORS = {
    "api": "ApiError",
    "mobile": "MobileError",
    "ofrep": "OfrepError",
    "segment": "SegmentError",
}
_SCHEMES: dict[str, Any] = {
    "bearer": SecurityScheme(
        "http", "An admin's, viewer's or client's token, or a public key", scheme="bearer"
    ),
    "apiKey": SecurityScheme("apiKey", name="X-API-Key", security_scheme_in="header"),
    "gateway": SecurityScheme("apiKey", name="fetch-auth-token", security_scheme_in="header"),
    "userToken": SecurityScheme("http", "A user's own token", scheme="bearer", bearer_format="JWT"),
    "writeKey": SecurityScheme("http", "A client's secret as the user name", scheme="basic"),
    "session": SecurityScheme("apiKey", name=COOKIE, security_scheme_in="cookie"),
}
_PROOFS = {
    "admin": ["bearer"],
    "client": ["bearer", "apiKey"],
    "gateway": ["gateway", "userToken"],
    "public": ["bearer", "apiKey"],
    "viewer": ["bearer", "apiKey"],
    "session": ["session"],
    "viewer's session": ["session"],
}
_USER_HEADER = {
    "name": "fetch-auth-userid",
    "in": "header",
    "required": False,  # A user token names the user by itself.
    "description": "The id of the user whom the gateway has authenticated",
    "schema": {"type": "string", "minLength": 1, "maxLength": identifiers.MAX_ID_LENGTH},
}


def also(*statuses: int, shape: type | None = ApiError) -> dict[int, ResponseSpec]:
    """Describe a handler's `responses` beyond those that every route can give."""
    media_type = "text/html" if shape is str else "application/json"
    return {
        status: ResponseSpec(shape, False, HTTPStatus(status).phrase, media_type)
        for status in statuses
    }


def openapi_config(root_path: str) -> OpenAPIConfig:
    return OpenAPIConfig(
        "Sortition",
        VERSION,
        components=Components(security_schemes=_SCHEMES),
        servers=[Server(root_path or "/")],
        openapi_router=Router(
            "/schema", route_handlers=[], guards=[anyone], include_in_schema=False
        ),
        render_plugins=[_Completed(media_type=MediaType.JSON)],
        operation_id_creator=lambda handler, _method, _path: handler.handler_name,
        use_handler_docstrings=True,
    )


class OurTypes(OpenAPISchemaPlugin):
    """The types that we read or write in another way than Litestar would."""

    def is_plugin_supported_field(self, field_definition: FieldDefinition) -> bool:
        return bool(_described_as(field_definition) or _own_schema(field_definition))

    def to_openapi_schema(self, field_definition: FieldDefinition, schema_creator: Any) -> Any:
        shape = _described_as(field_definition)
        if shape:
            return schema_creator.for_field_definition(FieldDefinition.from_annotation(shape))
        return _own_schema(field_definition)


def _described_as(field: FieldDefinition) -> type | None:
    shapes = (getattr(each, "described_as", None) for each in (field.annotation, *field.metadata))
    return next(filter(None, shapes), None)


def _own_schema(field: FieldDefinition) -> Schema | None:
    if field.annotation is Raw:
        return Schema()
    if field.annotation is Decimal:
        return Schema(type=OpenAPIType.NUMBER, minimum=0, maximum=1)
    if Check(identifiers.uuid) in field.metadata:  # Null asks for a new one.
        return Schema(type=[OpenAPIType.STRING, OpenAPIType.NULL], description="A UUID")
    return None


class _Completed(JsonRenderPlugin):
    def render(self, request: Request[Any, Any, Any], openapi_schema: Document) -> bytes:
        document = deepcopy(openapi_schema)
        paths, schemas = document["paths"], document["components"]["schemas"]
        itself = {"description": "This OpenAPI document", "content": _json({"type": "object"})}
        paths[_PATH] = {"get": {"operationId": "api_description", "responses": {"200": itself}}}
        for method, path, handler in handlers_of(request.app):
            operation = paths.get(path, {}).get(method.lower())
            if operation:
                _add_callers(operation, roles_of(handler))
                _add_errors(operation, path, roles_of(handler))
                body = operation.get("requestBody")
                if family_of(path) == "segment":  # These routes ignore unknown fields.
                    operation["security"].append({"writeKey": []})
                elif body:
                    data = json_parameter(handler)
                    body["required"] = bool(data and not data.has_default)
                    _as_sent(body["content"].get("application/json"), schemas)
        return encode(document)


def _add_callers(operation: Document, roles: CallerRoles) -> None:
    proofs = dict.fromkeys(proof for role in roles for proof in _PROOFS[role])
    operation["security"] = [{proof: []} for proof in proofs]
    if "gateway" in roles:
        operation.setdefault("parameters", []).append(_USER_HEADER)


def _add_errors(operation: Document, path: str, roles: CallerRoles) -> None:
    operation["tags"] = [family := family_of(path)]
    content: Document = {"text/html": {"schema": {"type": "string"}}}
    if family in _ERRORS:
        content = _json({"$ref": _SCHEMAS + _ERRORS[family]})
    statuses = [400, 403, 413, 415, *([404] if "{" in path else []), *([401, 503] if roles else [])]
    for status in statuses:
        description = HTTPStatus(status).phrase
        operation["responses"][str(status)] = {"description": description, "content": content}


def _as_sent(part: Any, schemas: Document) -> None:
    """No unknown field is taken. No default is shown, since generators of types would take that
    field for one that is always there."""
    if isinstance(part, list):
        for each in part:
            _as_sent(each, schemas)
    elif isinstance(part, dict):
        name = part.get("$ref", "").removeprefix(_SCHEMAS)
        if name:
            _as_sent(schemas[name], schemas)
        fields = list(part.get("properties", {}).values())
        for field in fields:
            part["additionalProperties"] = False
            field.pop("default", None)
        _as_sent([*fields, *(value for key, value in part.items() if key != "properties")], schemas)


def _json(schema: Document) -> Document:
    return {"application/json": {"schema": schema}}

"""What Litestar knows of the routes and their handlers."""

from collections.abc import Iterator

from litestar import Litestar
from litestar.enums import RequestEncodingType
from litestar.handlers import BaseRouteHandler, HTTPRouteHandler
from litestar.params import BodyKwarg
from litestar.routes import HTTPRoute
from litestar.typing import FieldDefinition


def handlers_of(app: Litestar) -> Iterator[tuple[str, str, HTTPRouteHandler]]:
    """List the method, the path and the handler of every route."""
    for route in app.routes:
        if isinstance(route, HTTPRoute):
            for handler in route.route_handlers:
                for method in handler.http_methods - {"OPTIONS"}:
                    yield method, route.path_format, handler


def json_parameter(handler: BaseRouteHandler) -> FieldDefinition | None:
    """Return the handler's parameter `data`, if it takes a JSON body."""
    data = handler.parsed_fn_signature.parameters.get("data")
    body = data and data.kwarg_definition
    is_form = isinstance(body, BodyKwarg) and body.media_type != RequestEncodingType.JSON
    return None if is_form else data

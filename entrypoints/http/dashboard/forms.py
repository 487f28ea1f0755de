"""Submitted forms."""

from urllib.parse import parse_qsl

from domain.errors import Fault, Forbidden, Invalid
from entrypoints.http.call import SIGNED_IN, Call, Spec
from entrypoints.http.sessions import Sessions

PAGE = Spec(SIGNED_IN)
ACTION = Spec(SIGNED_IN, errors=(404, 409, 412))


def fields_of(call: Call) -> dict[str, str]:
    try:
        return dict(parse_qsl(call.body.decode(), max_num_fields=20))
    except ValueError:
        raise Invalid([Fault("form", "cannot be read")]) from None


def submitted(call: Call, sessions: Sessions) -> dict[str, str]:
    """The fields of a form that came from one of our own pages."""
    fields = fields_of(call)
    if not sessions.csrf_holds(call, fields.get("csrf", "")):
        raise Forbidden("this form is out of date or from another site; reload the page")
    return fields


def require_confirmation(fields: dict[str, str]) -> None:
    if fields.get("confirm") != "yes":
        raise Invalid([Fault("confirm", "tick the box to go ahead")])

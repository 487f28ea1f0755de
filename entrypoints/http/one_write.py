"""A shortcut through uvicorn for the two hot routes.

ASGI sends a reply's head and body as two messages, which uvicorn writes as two packets. The second
write costs about as much as deciding an assignment.
"""

from uvicorn.protocols.http.httptools_impl import RequestResponseCycle

_REPLY = (
    b"HTTP/1.1 200 OK\r\n%b: %b\r\ncontent-type: application/json\r\n"
    b"content-length: %d\r\nx-request-id: %b\r\n\r\n%b"
)


def sent_in_one_write(send: object, request_id: str, body: bytes) -> bool:
    """Send a 200, if the connection is in its ordinary state. If not, it is for ASGI to do."""
    cycle = getattr(send, "__self__", None)
    if type(cycle) is not RequestResponseCycle:
        return False
    if not cycle.keep_alive or cycle.disconnected or cycle.flow.write_paused:
        return False
    [date] = cycle.default_headers
    cycle.transport.write(_REPLY % (*date, len(body), request_id.encode(), body))
    cycle.response_started = cycle.response_complete = True
    cycle.on_response()
    return True

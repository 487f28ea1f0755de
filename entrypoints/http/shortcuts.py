"""Two shortcuts past ASGI's messages, into uvicorn. Where one does not apply, ASGI is used."""

from uvicorn.protocols.http.httptools_impl import RequestResponseCycle

_REPLY = (
    b"HTTP/1.1 200 OK\r\n%b: %b\r\ncontent-type: application/json\r\n"
    b"content-length: %d\r\nx-request-id: %b\r\n\r\n%b"
)


def whole_body(receive: object) -> bytes | None:
    """The body, if all of it came with the head, as a small one nearly always does."""
    cycle = getattr(receive, "__self__", None)
    if type(cycle) is not RequestResponseCycle or cycle.more_body:
        return None
    return bytes(cycle.body)


def sent_in_one_write(send: object, request_id: str, body: bytes) -> bool:
    """Send a 200. Through ASGI its head and body are two packets, and the second is not cheap."""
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

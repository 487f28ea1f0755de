"""The floor: a bare ASGI function on the same HTTP server. It decodes the body and answers."""

import sys

import msgspec
import uvicorn


class Request(msgspec.Struct):
    unit_id: str
    requested_experiments: list[str]


decode = msgspec.json.Decoder(Request).decode
BODY = b'{"assignments":[],"skipped_experiments":[]}'
HEADERS = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(BODY))]


async def app(scope, receive, send):
    if body := (await receive())["body"]:
        decode(body)
    await send({"type": "http.response.start", "status": 200, "headers": HEADERS})
    await send({"type": "http.response.body", "body": BODY})


if __name__ == "__main__":
    quiet = {
        "access_log": False,
        "log_level": "warning",
        "proxy_headers": False,
        "server_header": False,
    }
    uvicorn.run(
        app,
        port=int(sys.argv[1]),
        loop="uvloop",
        http="httptools",
        lifespan="off",
        ws="none",
        **quiet,
    )

"""Small HTTP servers that play the other side: the history API, a flag service, a collector."""

import json
import threading
import time
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.support.processes import free_port


def receipt(receipt_id, *product_ids, days_ago=1):
    purchased_at = (datetime.now(UTC) - timedelta(days=days_ago)).replace(microsecond=0)
    items = [{"product_id": product_id} for product_id in product_ids or ("p1",)]
    return {"receipt_id": receipt_id, "purchased_at": purchased_at.isoformat(), "items": items}


class Stub:
    """`answer(request, body)` gives a status, a body and headers. `tls` is an SSL context."""

    def __init__(self, answer=None, tls=None):
        answer = answer or self.answer

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def do_GET(self):
                sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status, body, headers = answer(self, sent)
                body = body if isinstance(body, bytes) else json.dumps(body).encode()
                with suppress(OSError):
                    self.send_response(status)
                    for name, value in (headers | {"Content-Length": len(body)}).items():
                        self.send_header(name, str(value))
                    self.end_headers()
                    self.wfile.write(body)

            do_POST = do_OPTIONS = do_GET

            def log_message(self, *_):
                pass

        class Server(ThreadingHTTPServer):
            request_queue_size = 128

            def handle_error(self, *_):
                """Callers are killed on purpose."""

        self.port = free_port()
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}"
        self._server = Server(("127.0.0.1", self.port), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class HistoryApi(Stub):
    """A user's `troubles` come first, one for each request: a reply to give, or seconds to hang."""

    def __init__(self, page_size=50):
        super().__init__()
        self.page_size = page_size
        self.receipts = {}
        self.troubles = defaultdict(list)
        self.calls = []

    def calls_for(self, user_id):
        return [call for call in self.calls if call["user_id"] == user_id]

    def answer(self, request, _body):
        url = urlsplit(request.path)
        user_id, query = unquote(url.path.split("/")[-2]), dict(parse_qsl(url.query))
        token = request.headers.get("Authorization")
        self.calls.append({"at": time.time(), "user_id": user_id, "token": token, **query})
        if self.troubles[user_id]:
            if isinstance(trouble := self.troubles[user_id].pop(0), tuple):
                return trouble
            time.sleep(trouble)
        if user_id not in self.receipts:
            return 404, {}, {}
        since = datetime.fromisoformat(query["since"])
        found = [
            r for r in self.receipts[user_id] if datetime.fromisoformat(r["purchased_at"]) >= since
        ]
        start = int(query.get("cursor", "0").removeprefix("at &="))
        end = start + self.page_size
        cursor = f"at &={end}" if end < len(found) else None
        return 200, {"receipts": found[start:end], "next_cursor": cursor}, {}

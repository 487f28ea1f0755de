"""A stand-in for a ClickHouse server: the real engine, behind as much HTTP as the driver needs.

Its arguments are a port, a folder and a password.
"""

import re
import sys
from base64 import b64decode
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from tempfile import NamedTemporaryFile
from urllib.parse import parse_qsl, urlsplit

import chdb

PORT, FOLDER, PASSWORD = sys.argv[1:]
_OF_HTTP = {
    "client_protocol_version",
    "enable_http_compression",
    "http_headers_progress_interval_ms",
    "query_id",
    "send_progress_in_http_headers",
    "wait_end_of_query",
}
sessions = {"keeps the engine running": chdb.connect(FOLDER)}


def answer(options, body):
    if session := options.pop("session_id", None):
        sessions[session] = sessions.get(session) or chdb.connect(FOLDER)
        return run(sessions[session], options, body)
    with closing(chdb.connect(FOLDER)) as connection:
        return run(connection, options, body)


def run(connection, options, body):
    given = {k[6:]: options.pop(k) for k in list(options) if k.startswith("param_")}
    sql = options.pop("query", "").encode() + b"\n" + body
    connection.query(f"USE {options.pop('database', 'default')}")
    if settings := ", ".join(f"{k} = '{v}'" for k, v in options.items() if k not in _OF_HTTP):
        connection.query(f"SET {settings}")
    if insert := re.match(rb"\s*(INSERT INTO [^\n]*?) FORMAT (\w+)\s*", sql):
        with NamedTemporaryFile(buffering=0) as file:
            file.write(sql[insert.end() :])
            into, form = (part.decode() for part in insert.groups())
            connection.query(f"{into} FROM INFILE '{file.name}' FORMAT {form}")
        return b""
    form = re.search(rb"FORMAT (\w+)\s*$", sql)
    form = form[1].decode() if form else "TabSeparated"
    return connection.query(sql.decode(), form, params=given).bytes()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body, options = self._body(), dict(parse_qsl(urlsplit(self.path).query, True))
        sent = b64decode(self.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        try:
            if sent.partition(":")[2] != PASSWORD:
                raise RuntimeError("Code: 516. Authentication failed. (AUTHENTICATION_FAILED)")
            status, reply, headers = 200, answer(options, body), {}
        except RuntimeError as error:
            code = re.search(r"Code: (\d+)", str(error))[1]
            status, reply, headers = 500, str(error).encode(), {"X-ClickHouse-Exception-Code": code}
        self.send_response(status)
        for name, value in (headers | {"Content-Length": str(len(reply))}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply)

    def _body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        chunks = []
        while True:
            size = int(self.rfile.readline(), 16)
            chunks.append(self.rfile.read(size + 2)[:size])
            if not size:
                return b"".join(chunks)

    def log_message(self, *_):
        pass


ThreadingHTTPServer(("127.0.0.1", int(PORT)), Handler).serve_forever()

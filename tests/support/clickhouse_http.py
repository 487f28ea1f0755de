"""A stand-in for ClickHouse behind a load balancer: the real engine, and as much HTTP as we need.

Its arguments are a port, a folder and a password.

- No state of a session outlives a request, since the next one may reach another replica.
- It holds requests to a server's default limits on the URL and on fields.
- After `SYSTEM STOP FETCHES events`, every other query of that database's events reaches a replica
  that lacks the later inserts, beginning with the next query.
- The cluster `main` has two shards, which keep their rows in one `events_local`. Each reads only
  the units that are its own.
- There is no Keeper. `ON CLUSTER` is left out, and a replicated table is a plain one that
  `system.tables` describes as it was declared.
"""

import re
import sys
import time
from base64 import b64decode
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import cycle
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.parse import parse_qsl, urlsplit

import chdb

PORT, FOLDER, PASSWORD = sys.argv[1:]
MAX_URL_BYTES, MAX_FIELDS, MAX_FIELD_BYTES = 2**20, 1000, 2**17
_OF_HTTP = {
    "client_protocol_version",
    "enable_http_compression",
    "http_headers_progress_interval_ms",
    "query_id",
    "send_progress_in_http_headers",
    "session_id",
    "wait_end_of_query",
}
# A replica at the engine's own address is read in process, with no connection.
_SHARD = f"""
    <shard><internal_replication>true</internal_replication><replica>
        <host>127.0.0.1</host><port>{PORT}</port>
    </replica></shard>
"""
_INSERTED_AT = "if(from_device, 0, 9000000000000000000) - rank"
_OF_THIS_SHARD = "cityHash64(unit_id) % 2 + 1 = shardNum()"
_REPLICATED = re.compile(rb"(?:Replicated|Shared)ReplacingMergeTree\(.*, rank\)")
_PLAIN = b"ReplacingMergeTree(rank)"

config = Path(FOLDER, "config.xml")
config.write_text(
    f"<clickhouse><tcp_port>{PORT}</tcp_port><remote_servers><main>"
    f"{_SHARD * 2}</main></remote_servers></clickhouse>"
)
ENGINE = f"{FOLDER}/engine?config-file={config}"
keeps_the_engine_running = chdb.connect(ENGINE)
# For each database with shards or a replica that lags: the settings that hide rows, in turn.
filters = {}
# For each database with a replicated table: its engine, as it was declared.
declared = {}


def answer(options, body, files):
    database = options.pop("database", "default")
    sql = options.pop("query", "").encode() + b"\n" + body
    if sql.strip() == b"SYSTEM STOP FETCHES events":
        hidden = f"{{''{database}.events'': ''{_INSERTED_AT} < {time.time_ns()}''}}"
        filters[database] = cycle([{"additional_table_filters": hidden}, {}])
        return b""
    if database in filters and re.match(rb"(?s)\s*(SELECT|WITH)\b.*FROM events\b", sql):
        options |= next(filters[database])
    if sql.lstrip().startswith(b"CREATE TABLE") and (engine := _REPLICATED.search(sql)):
        declared[database], sql = engine[0], sql.replace(engine[0], _PLAIN)
    if b"ENGINE = Distributed(" in sql:
        of_shard = f"{{''{database}.events_local'': ''{_OF_THIS_SHARD}''}}"
        filters[database] = cycle([{"additional_table_filters": of_shard}])
    reply = run(database, options, re.sub(rb" ON CLUSTER `?main`?", b"", sql), files)
    if b"system.tables" in sql:
        return reply.replace(_PLAIN, declared.get(database, _PLAIN))
    return reply


def run(database, options, sql, files):
    given = {k[6:]: options.pop(k) for k in list(options) if k.startswith("param_")}
    with closing(chdb.connect(ENGINE)) as connection:
        connection.query(f"USE {database}")
        for name, data in files.items():
            structure, form = options.pop(f"{name}_structure"), options.pop(f"{name}_format")
            connection.query(f"CREATE TEMPORARY TABLE {name} ({structure}) ENGINE = Memory")
            insert(connection, f"INSERT INTO {name}", form, data)
        if settings := ", ".join(f"{k} = '{v}'" for k, v in options.items() if k not in _OF_HTTP):
            connection.query(f"SET {settings}")
        if start := re.match(rb"\s*(INSERT INTO [^\n]*?) FORMAT (\w+)\s*", sql):
            insert(connection, start[1].decode(), start[2].decode(), sql[start.end() :])
            return b""
        form = re.search(rb"FORMAT (\w+)\s*$", sql)
        form = form[1].decode() if form else "TabSeparated"
        return connection.query(sql.decode(), form, params=given).bytes()


def insert(connection, into, form, data):
    with NamedTemporaryFile(buffering=0) as file:
        file.write(data)
        connection.query(f"{into} FROM INFILE '{file.name}' FORMAT {form}")


def read_form(body, boundary):
    """The fields and the files of a multipart body."""
    fields, files = {}, {}
    for part in (b"\r\n" + body).split(b"\r\n--" + boundary.encode())[1:-1]:
        head, _, content = part.partition(b"\r\n\r\n")
        name = re.search(rb' name="(\w+)"', head)[1].decode()
        if b"filename=" in head:
            files[name] = content
        else:
            fields[name] = content.decode()
    return fields, files


def check_limits(url, fields):
    longest = max((len(value.encode()) for value in fields.values()), default=0)
    if len(url) > MAX_URL_BYTES or len(fields) > MAX_FIELDS or longest > MAX_FIELD_BYTES:
        raise RuntimeError("Code: 1000. Too many fields, or one is too long. (POCO_EXCEPTION)")


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body, options, files = self._body(), dict(parse_qsl(urlsplit(self.path).query, True)), {}
        if boundary := self.headers.get_boundary():
            fields, files = read_form(body, boundary)
            body, options = b"", options | fields
        sent = b64decode(self.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        try:
            if sent.partition(":")[2] != PASSWORD:
                raise RuntimeError("Code: 516. Authentication failed. (AUTHENTICATION_FAILED)")
            check_limits(self.path, options)
            status, reply, headers = 200, answer(options, body, files), {}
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

"""A server that speaks just enough Bolt to give answers that one small Neo4j never would."""

import socketserver
import threading
from contextlib import suppress

from tests.support.processes import free_port

HELLO, GOODBYE, RESET, RUN, BEGIN, COMMIT = 0x01, 0x02, 0x0F, 0x10, 0x11, 0x12
SUCCESS, IGNORED, FAILURE = b"\xb1\x70", b"\xb0\x7e", b"\xb1\x7f"


def _packed(value):
    if isinstance(value, str):
        return b"\xd0" + bytes([len(value)]) + value.encode()
    if isinstance(value, list):
        return bytes([0x90 + len(value)]) + b"".join(map(_packed, value))
    return bytes([0xA0 + len(value)]) + b"".join(_packed(k) + _packed(v) for k, v in value.items())


class ScriptedBolt:
    """Every query finds nothing, unless it holds a key of `failures`, whose value is the code."""

    def __init__(self):
        self.failures, self.begun, self.commits = {}, [], 0
        self.constraints_may_finish = threading.Event()
        self.constraints_may_finish.set()
        script = self

        class Handler(socketserver.StreamRequestHandler):
            disable_nagle_algorithm = True

            def handle(self):
                with suppress(OSError):
                    script._converse(self.rfile, self.wfile)

        self.url = f"bolt://127.0.0.1:{(port := free_port())}"
        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", port), Handler)
        self._server.daemon_threads = True

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.constraints_may_finish.set()
        self._server.shutdown()
        self._server.server_close()

    def _converse(self, reader, writer):
        reader.read(20)
        writer.write(bytes([0, 0, 4, 5]))
        failed = False
        while True:
            message = b""
            while size := int.from_bytes(reader.read(2)):
                message += reader.read(size)
            if not message or message[1] == GOODBYE:
                return
            answer = IGNORED if failed and message[1] != RESET else self._answer(message)
            failed = not answer.startswith(SUCCESS)
            writer.write(len(answer).to_bytes(2) + answer + b"\0\0")

    def _answer(self, message):
        kind = message[1]
        if kind == BEGIN:
            self.begun.append(message)
        elif kind == COMMIT:
            self.commits += 1
            return SUCCESS + _packed({"bookmark": f"after-{self.commits}"})
        elif kind == RUN:
            if b"CONSTRAINT" in message:
                self.constraints_may_finish.wait()
            for text, code in self.failures.items():
                if text in message:
                    return FAILURE + _packed({"code": code, "message": "as scripted"})
            return SUCCESS + _packed({"fields": []})
        return SUCCESS + _packed({"server": "Neo4j/5.26.0"} if kind == HELLO else {})

"""Instances, workers and consumers on shared servers, and all that can be done to them."""

import signal
import time
from contextlib import ExitStack
from functools import partial

import redis

from tests.support import servers
from tests.support.brokers import SqsQueue, Topics
from tests.support.processes import eventually
from tests.support.proxy import Proxy, socket_of, through
from tests.support.service import TOKENS, Sortition
from tests.support.stubs import HistoryApi

OUTAGE_SECONDS = 3.5
# Shorter than an outage, so that each time-out is met.
IMPATIENT = {
    "SORTITION_DATABASE_TIMEOUT_SECONDS": "1",
    "SORTITION_CLICKHOUSE_TIMEOUT_SECONDS": "2",
    "SORTITION_SQS_TIMEOUT_SECONDS": "1.5",
    "SORTITION_NEO4J_TIMEOUT_SECONDS": "2",
    "SORTITION_HISTORY_TIMEOUT_SECONDS": "1",
    "SORTITION_KAFKA_TIMEOUT_SECONDS": "2",
    "SORTITION_KAFKA_SESSION_TIMEOUT_SECONDS": "6",
    "SORTITION_BACKFILL_VISIBILITY_SECONDS": "6",
    "SORTITION_BACKFILL_BACKOFF_SECONDS": "1",
    "SORTITION_RECONCILE_SECONDS": "2",
    "SORTITION_ANALYSIS_SECONDS": "2",
    # A process may start together with Neo4j, which is slow at first.
    "SORTITION_START_TIMEOUT_SECONDS": "200",
    "SORTITION_ACCESS_LOG": "false",
}
# Bytes by which the proxy knows the request that makes something final.
COMMITS = {
    "postgres": b"COMMIT",
    "clickhouse": b"texts",  # The last column of an insert
    "queue": b"MessageBody",
    "neo4j": b"\xb0\x12",  # Bolt's COMMIT
    "kafka": b"-receipts",  # A fetch, a commit of offsets, or a produce
    "history": b"GET ",
}


def _port(address):
    return int(address.rpartition(":")[2])


class Cluster(ExitStack):
    def __init__(self, sqs, neo4j, kafka):
        """These three servers take long to start, and so outlive a run."""
        super().__init__()
        self._sqs, self.neo4j, self._kafka = sqs, neo4j, kafka

    def start(self, events, extra_env):
        enter = self.enter_context
        self.postgres = enter(servers.postgres())
        self.database_url = self.postgres.new_database()
        self.valkey = enter(servers.valkey_process())
        self.history = enter(HistoryApi(page_size=2))
        targets = {
            "postgres": socket_of(self.postgres),
            "queue": _port(self._sqs),
            "neo4j": self.neo4j.port,
            "history": self.history.port,
        }
        self.clickhouse = self.clickhouse_url = None
        if events == "clickhouse":
            server = enter(servers.clickhouse())
            self.clickhouse, self.clickhouse_url = server.process, server.new_database()
            targets["clickhouse"] = server.process.port
        self.proxies = proxies = {name: enter(Proxy(target)) for name, target in targets.items()}
        proxies["kafka"] = enter(self._kafka.proxy())
        self.topics = Topics(self._kafka.brokers, partitions=3)

        queue = SqsQueue(f"http://127.0.0.1:{proxies['queue'].port}")
        env = TOKENS | IMPATIENT | self.neo4j.settings | queue.env | self.topics.env | extra_env
        env |= {
            "SORTITION_DATABASE_URL": through(proxies["postgres"], self.database_url),
            "SORTITION_VALKEY_URL": self.valkey.url,
            "SORTITION_NEO4J_URL": f"bolt://127.0.0.1:{proxies['neo4j'].port}",
            "SORTITION_KAFKA_BROKERS": f"127.0.0.1:{proxies['kafka'].port}",
            "SORTITION_HISTORY_URL": f"http://127.0.0.1:{proxies['history'].port}",
            "SORTITION_HISTORY_RATE": "50",
        }
        if self.clickhouse:
            ports = (f":{each.port}/" for each in (self.clickhouse, proxies["clickhouse"]))
            env["SORTITION_CLICKHOUSE_URL"] = self.clickhouse_url.replace(*ports)
        self.processes = {
            "instance 1": Sortition(env, "--no-worker"),
            "instance 2": Sortition(env),
            "worker": Sortition(env, command="worker"),
            "consumer 1": Sortition(env, command="consume"),
            "consumer 2": Sortition(env, command="consume"),
        }
        self.instances = [self.processes["instance 1"], self.processes["instance 2"]]
        for process in self.processes.values():
            self.push(process.__exit__)
            process.spawn()
        eventually(lambda: all(process.is_up() for process in self.processes.values()), 120)

    def faults(self):
        """By name. Each strikes, lasts a while, and is over when it returns."""
        faults = {f"kill {name}": partial(self._kill, p) for name, p in self.processes.items()}
        frozen_consumer = self.processes["consumer 1"]
        faults |= {
            "stop valkey": self._stop_valkey,
            "flush valkey": lambda: redis.Redis("127.0.0.1", self.valkey.port).flushall(),
            "freeze valkey": partial(self._freeze, self.valkey),
            "kill neo4j": partial(self._kill, self.neo4j),
            "freeze neo4j": partial(self._freeze, self.neo4j),
            "kill kafka": partial(self._kill, self._kafka),
            # Both outlast a consumer's session, so that its partitions are taken in mid-batch.
            "freeze kafka": partial(self._freeze, self._kafka, 2 * OUTAGE_SECONDS),
            "freeze consumer 1": partial(self._freeze, frozen_consumer, 2 * OUTAGE_SECONDS),
            "fail over valkey": self._fail_over_valkey,
            "crash postgres": self._crash_postgres,
            "lock a table of postgres": self._lock_tables,
            "read-only postgres": self._make_postgres_read_only,
        }
        if self.clickhouse:
            faults["kill clickhouse"] = partial(self._kill, self.clickhouse)
        for name, proxy in self.proxies.items():
            faults[f"cut {name}"] = partial(self._disturb, proxy, proxy.cut)
            faults[f"stall {name}"] = partial(self._disturb, proxy, proxy.stall)
            faults[f"lose answers of {name}"] = partial(self._lose_answers, proxy, COMMITS[name])
        return faults

    def _kill(self, process):
        process.kill()
        process.start()

    def _stop_valkey(self):
        self.valkey.kill()
        time.sleep(OUTAGE_SECONDS)
        self.valkey.start()

    def _freeze(self, process, seconds=OUTAGE_SECONDS):
        process.child.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        process.child.send_signal(signal.SIGCONT)

    def _fail_over_valkey(self):
        with servers.failed_over(self.valkey):
            time.sleep(OUTAGE_SECONDS)

    def _lock_tables(self):
        for table, mode in (("exp.enrollments", "SHARE"), ("exp.assignments", "ACCESS EXCLUSIVE")):
            with servers.locked(self.database_url, table, mode):
                time.sleep(OUTAGE_SECONDS)

    def _make_postgres_read_only(self):
        servers.set_read_only(self.database_url, True)
        time.sleep(OUTAGE_SECONDS)
        servers.set_read_only(self.database_url, False)

    def _crash_postgres(self):
        servers.signal_postgres(self.postgres.embedded, signal.SIGKILL)
        time.sleep(1)
        self.postgres.embedded.ensure_running()

    def _disturb(self, proxy, strike):
        strike()
        time.sleep(OUTAGE_SECONDS)
        proxy.heal()

    def _lose_answers(self, proxy, marker):
        """Lose three answers. A connection may end before its answer comes, and then none is lost
        on it, so the next request is chosen again and again."""
        enough = proxy.answers_lost + 3

        def has_lost_enough():
            proxy.lose_answer_to(marker)
            return proxy.answers_lost >= enough

        eventually(has_lost_enough, 200)
        proxy.heal()

"""Apache Kafka as one node, with a listener for each way of connecting."""

import subprocess
import uuid
from base64 import urlsafe_b64encode
from contextlib import contextmanager

import trustme
from cryptography.hazmat.primitives import serialization

from tests.support.java import java, write_properties
from tests.support.processes import Process, free_port, scratch_folder
from tests.support.proxy import Proxy

# The user `trusted` may do anything, and so may a client that does not sign in. The user `limited`
# has only the rights that a test grants.
PASSWORD = "testpassword"
_PROTOCOLS = {
    "PLAINTEXT": "PLAINTEXT",
    "CONTROLLER": "PLAINTEXT",
    "PROXIED": "PLAINTEXT",
    "SASL_PLAINTEXT": "SASL_PLAINTEXT",
    "SASL_SSL": "SASL_SSL",
    "SSL": "SSL",
}
_LOGIN_MODULES = {
    "plain": f'plain.PlainLoginModule required user_trusted="{PASSWORD}"',
    "scram-sha-256": "scram.ScramLoginModule required",
    "scram-sha-512": "scram.ScramLoginModule required",
}
_ONE_QUICK_NODE = {
    "node.id": 1,
    "process.roles": "broker,controller",
    "controller.listener.names": "CONTROLLER",
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1000,
    # A node that was killed can register again only once its old session has ended.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 4000,
    "log.cleaner.dedupe.buffer.size": 2**23,
}


class KafkaServer(Process):
    """The listener PROXIED keeps its clients on `proxy()`, which a test can cut or stall."""

    def __init__(self, folder):
        self.folder = folder
        self.ports = {listener: free_port() for listener in _PROTOCOLS}
        self._proxy_port = free_port()
        self.brokers = self.address("PLAINTEXT")
        properties = _ONE_QUICK_NODE | self._listeners() | self._security()
        self._file = write_properties(folder / "server.properties", properties)
        command = [*java("kafka", "kafka.Kafka", "-Xmx512m", "-Dlog4j2.level=INFO"), self._file]
        super().__init__(command, ready_text="Kafka Server started", folder=folder)

    def address(self, listener):
        return f"127.0.0.1:{self.ports[listener]}"

    def proxy(self):
        return Proxy(self.ports["PROXIED"], self._proxy_port)

    def format_storage(self):
        cluster_id = "A" + urlsafe_b64encode(uuid.uuid4().bytes).decode()[1:22]
        users = [
            f"--add-scram=SCRAM-SHA-{bits}=[name={user},password={PASSWORD}]"
            for bits in (256, 512)
            for user in ("trusted", "limited")
        ]
        self.run("kafka.tools.StorageTool", "format", "-t", cluster_id, "-c", self._file, *users)

    def allow(self, user, operation, *resources):
        """Grant a right on each resource, such as `--topic=name` or `--group=name`."""
        rule = "--add", f"--allow-principal=User:{user}", f"--operation={operation}", *resources
        self.run("org.apache.kafka.tools.AclCommand", f"--bootstrap-server={self.brokers}", *rule)

    def set_password(self, user, mechanism, password):
        change = "--alter", f"--user={user}", f"--add-config={mechanism}=[password={password}]"
        self.run("kafka.admin.ConfigCommand", f"--bootstrap-server={self.brokers}", *change)

    def run(self, tool, *arguments):
        """Run one of Kafka's own command-line tools."""
        command = [*java("kafka", tool), *arguments]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert ended.returncode == 0, ended.stdout + ended.stderr

    def _listeners(self):
        advertised = self.ports | {"PROXIED": self._proxy_port}
        return {
            "log.dirs": self.folder / "data",
            "listeners": ",".join(f"{name}://{self.address(name)}" for name in self.ports),
            "advertised.listeners": ",".join(f"{n}://127.0.0.1:{p}" for n, p in advertised.items()),
            "listener.security.protocol.map": ",".join(map(":".join, _PROTOCOLS.items())),
            "controller.quorum.voters": f"1@{self.address('CONTROLLER')}",
        }

    def _security(self):
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.folder / "ca.pem")
        client = authority.issue_cert("client.example", common_name="trusted")
        client.cert_chain_pems[0].write_to_path(self.folder / "client.pem")
        client.private_key_pem.write_to_path(self.folder / "client.key")
        (self.folder / "server.pem").write_bytes(_key_store(authority.issue_cert("127.0.0.1")))
        logins = {
            f"listener.name.{listener}.{mechanism}.sasl.jaas.config": (
                f"org.apache.kafka.common.security.{module};"
            )
            for listener in ("sasl_plaintext", "sasl_ssl")
            for mechanism, module in _LOGIN_MODULES.items()
        }
        return logins | {
            "sasl.enabled.mechanisms": ",".join(_LOGIN_MODULES).upper(),
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": self.folder / "server.pem",
            "ssl.truststore.type": "PEM",
            "ssl.truststore.location": self.folder / "ca.pem",
            "ssl.client.auth": "required",
            "ssl.principal.mapping.rules": "RULE:.*CN=([a-z]+).*/$1/,DEFAULT",
            "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "super.users": "User:ANONYMOUS;User:trusted",
        }


def _key_store(certificate):
    """Kafka reads a private key only as PKCS #8."""
    key = serialization.load_pem_private_key(certificate.private_key_pem.bytes(), None)
    pkcs8 = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return pkcs8 + certificate.cert_chain_pems[0].bytes()


@contextmanager
def kafka_process():
    with scratch_folder() as folder:
        server = KafkaServer(folder)
        server.format_storage()
        with server:
            yield server
            server.kill()

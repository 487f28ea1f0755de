"""Neo4j and ElasticMQ, run from the jars that `make test-services` fetches from Maven."""

from contextlib import contextmanager
from pathlib import Path

from neo4j import GraphDatabase

from tests.support.processes import Process, free_port, scratch_folder
from tests.support.servers import NEO4J_PASSWORD

ROOT = Path(__file__).parents[2]


def java(server, main_class, *options):
    """The command that runs a class. The options favour a quick start over peak speed."""
    jars = ROOT / ".server_cache" / server
    assert jars.is_dir(), f"The jars of {server} are missing. Run `make servers` to fetch them."
    quick_start = "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.net.preferIPv4Stack=true"
    return ["java", *quick_start, *options, "-cp", jars / "*", main_class]


def write_properties(path, properties):
    path.write_text("".join(f"{name}={value}\n" for name, value in properties.items()))
    return path


def neo4j_environment(address):
    return {
        "SORTITION_NEO4J_URL": f"bolt://{address}",
        "SORTITION_NEO4J_USER": "neo4j",
        "SORTITION_NEO4J_PASSWORD": NEO4J_PASSWORD,
    }


@contextmanager
def neo4j_process():
    port = free_port()
    address = f"127.0.0.1:{port}"
    settings = {
        "server.bolt.enabled": "true",
        "server.bolt.listen_address": address,
        "server.bolt.advertised_address": address,
        "server.http.enabled": "false",
        "server.memory.pagecache.size": "128m",
        "db.tx_log.preallocate": "false",
        "dbms.usage_report.enabled": "false",
    }
    packages = "java.nio", "java.io", "sun.nio.ch"
    opened = [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in packages]
    command = java("neo4j", "org.neo4j.server.CommunityEntryPoint", "-Xmx768m", *opened)
    with scratch_folder() as home:
        configuration = write_properties(home / "neo4j.conf", settings)
        command += [f"--home-dir={home}", f"--config-dir={home}"]
        with Process(command, port, folder=home) as process:
            with GraphDatabase.driver(f"bolt://{address}", auth=("neo4j", "neo4j")) as driver:
                change = "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password"
                driver.execute_query(change, password=NEO4J_PASSWORD, database_="system")
            process.configuration, process.settings = configuration, neo4j_environment(address)
            yield process
            process.kill()


@contextmanager
def elasticmq():
    """It runs on the configuration that Compose gives it, at another address."""
    port = free_port()
    properties = {
        "config.file": ROOT / "deploy/elasticmq.conf",
        "node-address.host": "*",
        "rest-sqs.bind-hostname": "127.0.0.1",
        "rest-sqs.bind-port": port,
        "rest-stats.enabled": "false",
    }
    options = [f"-D{name}={value}" for name, value in properties.items()]
    command = java("elasticmq", "org.elasticmq.server.Main", "-Xmx256m", *options)
    with Process(command, port, ready_text=") started in"):
        yield f"http://127.0.0.1:{port}"

"""Each parameter of a database URL works, or is named. No security option is dropped silently."""

import ssl
from urllib.parse import parse_qs

import pytest
import trustme

from adapters.postgres.url import connect_arguments
from domain.ports import ExperimentStore, Misconfigured
from tests.support.service import run

URL = "postgresql://ada:secret@db.invalid/shop"


@pytest.fixture
def connect(wire, on_postgres):
    async def connect(query):
        url = on_postgres["SORTITION_DATABASE_URL"]
        url += f"{'&' if '?' in url else '?'}{query}"
        store = await wire(on_postgres | {"SORTITION_DATABASE_URL": url}).get(ExperimentStore)
        return await store.version()

    return connect


def passed_on(query):
    return parse_qs(connect_arguments(f"{URL}?{query}")["dsn"].partition("?")[2])


@pytest.mark.parametrize(
    "query",
    [
        "connect_timeout=10",
        "connect_timeout=0&fallback_application_name=shop",
        "application_name=a%20b&options=-c%20work_mem%3D8MB&search_path=public&tcp_user_timeout=9",
        "channel_binding=prefer&gssencmode=disable&gssdelegation=0&sslsni=1&sslcertmode=allow",
        "replication=false&min_protocol_version=3.0&sslcompression=0",
        "target_session_attrs=read-write&sslnegotiation=postgres&ssl_min_protocol_version=TLSv1.3",
    ],
)
async def test_a_parameter_that_can_be_honoured_works(connect, query):
    assert await connect(query)


@pytest.mark.parametrize(
    "query",
    [
        "pgbouncer=true&schema=public&connection_limit=1&pool_timeout=0&socket_timeout=5",
        "statement_cache_size=0&max_connection_lifetime=9&max_idle_connection_lifetime=9",
        "keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3",
        "supa=base-pooler.x&workaround=supabase-pooler.vercel&load_balance_hosts=random",
        "sslrootcert=ca.pem&sslcrl=revoked.pem&client_encoding=LATIN1&max_protocol_version=latest",
    ],
)
async def test_a_parameter_that_has_no_effect_is_named_in_the_log(connect, caplog, query):
    assert await connect(query)
    assert [name for name in parse_qs(query) if name not in caplog.text] == []


@pytest.mark.parametrize(
    "query",
    [
        "channel_binding=require", "gssencmode=require", "gssdelegation=1", "requirepeer=secret",
        "require_auth=scram-sha-256", "requiressl=1", "ssl=true", "sslcertmode=require",
        "sslcrldir=secret", "sslsni=0", "sslkeylogfile=secret", "scram_client_key=secret",
        "oauth_client_secret=secret", "sslaccept=strict", "sslidentity=secret.p12",
        "sslMode=require", "ssl-mode=REQUIRED", "channelBinding=require", "tls=true",
        "hostaddr=127.0.0.1", "replication=database", "min_protocol_version=3.2",
        "connect_timeout=soon", "sslmode=no-verify", "ssl_min_protocol_version=1.3",
        "sslcert=secret.pem", "sslrootcert=secret.pem&sslmode=verify-full",
        "sslrootcert=system&sslmode=require",
    ],
)  # fmt: skip
def test_a_parameter_that_cannot_be_honoured_is_refused_by_name_before_any_connection(query):
    with pytest.raises(Misconfigured, match=query.partition("=")[0]) as raised:
        connect_arguments(f"{URL}?{query}")
    assert "secret" not in str(raised.value).replace("oauth_client_secret", "")


@pytest.mark.parametrize(
    "query", ["colour=blue", "work_mem=lots", "options=-x", "max_connections=5", "gsslib=other"]
)
async def test_a_parameter_that_the_server_or_the_driver_refuses_is_named(connect, query):
    with pytest.raises(Misconfigured, match=query.removeprefix("options=").partition("=")[0]):
        await connect(query)


async def test_an_authoritys_certificate_as_sslcert_is_named_and_is_no_outage(connect, tmp_path):
    """That is what the parameter means to Prisma."""
    trustme.CA().cert_pem.write_to_path(file := tmp_path / "ca.pem")
    with pytest.raises(
        Misconfigured, match="sslrootcert and sslcrl must be the certificate authority's"
    ):
        await connect(f"sslmode=require&sslcert={file}")


def test_a_host_that_is_given_twice_is_named_in_the_log(caplog):
    connect_arguments("postgresql://ada@/shop?host=/sockets")
    assert caplog.text == ""
    passed_on("host=/sockets")
    assert "parameter host has no effect" in caplog.text


def test_the_options_for_tls_reach_the_driver_as_they_were_given(tmp_path):
    (file := tmp_path / "a b.pem").touch()
    query = f"sslrootcert={file}&sslcert={file}&sslpassword=a%26b#c&sslmode=verify-full"
    assert passed_on(f"{query}&pgbouncer=true") == parse_qs(query)


def test_the_systems_certificates_are_used_with_full_verification(tmp_path, monkeypatch):
    (file := tmp_path / "roots.pem").touch()
    monkeypatch.setenv(ssl.get_default_verify_paths().openssl_cafile_env, str(file))
    expected = {"sslrootcert": [str(file)], "sslmode": ["verify-full"]}
    assert passed_on("sslrootcert=system") == expected


def test_a_command_names_the_parameter_with_no_traceback(database_url):
    url = f"{database_url}{'&' if '?' in database_url else '?'}channel_binding=require"
    ended = run("migrate", env={"SORTITION_DATABASE_URL": url})
    assert (ended.returncode, "Traceback" in ended.stderr) == (1, False)
    assert "channel_binding" in ended.stderr


@pytest.mark.slow
def test_a_parameter_that_pgbouncer_refuses_is_named(local_postgres):
    from tests.faults.pgbouncer import WORKING, pgbouncer

    with pgbouncer(local_postgres, local_postgres.new_database(), WORKING) as url:
        works = run("migrate", env={"SORTITION_DATABASE_URL": f"{url}?pgbouncer=true"})
        ended = run("migrate", env={"SORTITION_DATABASE_URL": f"{url}?colour=blue"})
    assert (works.returncode, ended.returncode) == (0, 1)
    assert "cannot be used: unsupported startup parameter: colour" in ended.stderr

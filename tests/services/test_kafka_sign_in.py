"""Every way of connecting that the settings offer, and what is said when one is set up wrongly."""

import asyncio

import pytest

from domain import ports
from tests.support.brokers import Topics
from tests.support.kafka_server import PASSWORD

TLS = {"TLS": "true", "TLS_CA_FILE": "{folder}/ca.pem"}
CERTIFICATE = {"TLS_CERT_FILE": "{folder}/client.pem", "TLS_KEY_FILE": "{folder}/client.key"}


def sasl(mechanism, user="trusted", password=PASSWORD):
    return {"SASL_MECHANISM": mechanism, "SASL_USER": user, "SASL_PASSWORD": password}


@pytest.fixture
def topics(kafka_server):
    return Topics(kafka_server.brokers)


@pytest.fixture
def connect(wire, kafka_server, topics):
    async def connect(listener, settings):
        settings = {"BROKERS": kafka_server.address(listener)} | settings
        env = {
            f"SORTITION_KAFKA_{name}": value.format(folder=kafka_server.folder)
            for name, value in settings.items()
        }
        return await wire(topics.env | env).get(ports.Stream)

    return connect


@pytest.mark.parametrize(
    ("listener", "settings"),
    [
        ("SSL", TLS | CERTIFICATE),
        ("SASL_SSL", TLS | sasl("PLAIN")),
        ("SASL_SSL", TLS | sasl("SCRAM-SHA-256")),
        ("SASL_SSL", TLS | sasl("SCRAM-SHA-512")),
        ("SASL_PLAINTEXT", sasl("SCRAM-SHA-256")),
    ],
)
async def test_events_are_read_dead_lettered_and_committed(connect, topics, listener, settings):
    stream = await connect(listener, settings)
    await topics.publish("receipts", [b"bad"])
    async with asyncio.timeout(60):
        while not await stream.poll("receipts"):
            pass
    await stream.dead_letter("receipts", [(0, "why")])
    await stream.commit("receipts")
    assert [letter.value for letter in await topics.dead_letters()] == [b"bad"]
    assert await topics.committed("receipts") == 1


@pytest.mark.parametrize(
    ("listener", "settings", "named"),
    [
        ("SASL_SSL", TLS | sasl("PLAIN", password="hunter2"), "refused the SASL credentials"),
        (
            "SASL_SSL",
            TLS | sasl("SCRAM-SHA-512", password="hunter2"),
            "refused the SASL credentials",
        ),
        ("SASL_SSL", TLS | sasl("SCRAM-SHA-256", user="nobody"), "refused the SASL credentials"),
        ("PLAINTEXT", sasl("PLAIN"), "refused the SASL credentials"),
        ("SASL_SSL", {"TLS": "true"} | sasl("PLAIN"), "certificate that cannot be trusted"),
    ],
)
async def test_a_refused_sign_in_or_certificate_is_a_setting_to_correct(
    connect, listener, settings, named
):
    with pytest.raises(ports.Misconfigured, match=named) as raised:
        await (await connect(listener, settings)).check()
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize(
    ("listener", "settings"),
    [
        ("SSL", TLS),
        ("SSL", {}),
        ("SASL_SSL", TLS),
        ("SASL_SSL", sasl("PLAIN")),
        ("SASL_PLAINTEXT", {}),
        ("PLAINTEXT", TLS),
    ],
)
async def test_a_broker_that_hangs_up_points_to_the_tls_and_sasl_settings(
    connect, listener, settings
):
    with pytest.raises(ports.Unavailable, match=r"SORTITION_KAFKA_TLS.*SORTITION_KAFKA_SASL"):
        await (await connect(listener, settings)).check()


async def test_a_password_that_is_changed_meanwhile_is_named_at_the_next_connection(
    connect, kafka_server
):
    impatient = {"TIMEOUT_SECONDS": "3", "SESSION_TIMEOUT_SECONDS": "3"}
    stream = await connect("SASL_PLAINTEXT", sasl("SCRAM-SHA-256") | impatient)
    await stream.poll("receipts")
    kafka_server.set_password("trusted", "SCRAM-SHA-256", "another")
    try:
        kafka_server.stop()
        kafka_server.start()
        with pytest.raises(ports.Misconfigured, match="refused the SASL credentials"):
            await stream.check()
    finally:
        kafka_server.set_password("trusted", "SCRAM-SHA-256", PASSWORD)

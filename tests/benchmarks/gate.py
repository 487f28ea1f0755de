"""The stream gate with 1% of users enrolled, against a loop that only polls and decodes."""

import gc
import time
import uuid

import msgspec
import uvloop
from aiokafka import AIOKafkaConsumer

from adapters.telemetry.tallies import Tallies
from application import instruments
from application.enrollment.enroll import Enroll
from application.enrollment.ingest_purchases import IngestPurchases
from entrypoints.bootstrap.wiring import build_container
from tests.benchmarks.rig import SERVICE_CORE, alternating, on_cores, unit
from tests.support.brokers import Topics
from tests.support.kafka_server import kafka_process

USERS = 100_000


def _event(number):
    items = [
        {
            "product_id": f"p{(number + n) % 500}",
            "name": "Oat milk",
            "brand": "Acme",
            "category": "Dairy",
        }
        for n in range(3)
    ]
    receipt = {
        "receipt_id": f"r{number}",
        "purchased_at": "2026-01-02T09:30:00Z",
        "retailer": "Corner Shop",
    }
    return msgspec.json.encode(receipt | {"user_id": unit(number % USERS, "-gate"), "items": items})


async def _timed(step, total):
    """From the end of the first batch, so that joining the group is left out."""
    while not (first := await step()):
        pass
    started = time.perf_counter()
    while await step() < total:
        pass
    return (total - first) / (time.perf_counter() - started)


async def _only_decoding(topics, total):
    options = {
        "group_id": uuid.uuid4().hex,
        "auto_offset_reset": "earliest",
        "enable_auto_commit": False,
    }
    seen = 0
    async with AIOKafkaConsumer(
        topics.names["receipts"], bootstrap_servers=topics.brokers, **options
    ) as consumer:

        async def step():
            nonlocal seen
            for records in (await consumer.getmany(timeout_ms=500, max_records=10_000)).values():
                for record in records:
                    msgspec.json.decode(record.value)
                seen += len(records)
            return seen

        return await _timed(step, total)


async def _gate(env, total):
    container = build_container(env | {"SORTITION_KAFKA_RECEIPTS_GROUP": uuid.uuid4().hex})
    ingest, counts = await container.get(IngestPurchases), (await container.get(Tallies)).numbers

    async def step():
        await ingest("receipts")
        return sum(counts[instruments.STREAM_EVENTS].values())

    rate = await _timed(step, total)
    assert counts[instruments.STREAM_EVENTS]["receipts", "passed"] == total // 100
    await container.close()
    return rate


async def _enroll(env):
    container = build_container(env)
    for number in range(0, USERS, 100):
        await (await container.get(Enroll))(unit(number, "-gate"))
    await container.close()


def measure(rig):
    total = 50_000 * rig.seconds
    with kafka_process() as kafka:
        topics = Topics(kafka.brokers)
        env = rig.settings() | topics.env | {"SORTITION_ADAPTER_GRAPH": "memory"}
        uvloop.run(_enroll(env))
        uvloop.run(topics.publish("receipts", map(_event, range(total)), max_batch_size=200_000))
        gc.set_threshold(20_000)  # As a running process has it, for both sides.
        with on_cores({SERVICE_CORE}):
            base, gate = alternating(
                lambda: uvloop.run(_only_decoding(topics, total)),
                lambda: uvloop.run(_gate(env, total)),
            )
    rig.ratio("Stream gate / polling and decoding", gate, base, 0.5)

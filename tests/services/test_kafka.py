import asyncio

import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.errors import UnsupportedCodecError

from adapters import contracts
from adapters.kafka.instruments import STREAM_EVENTS_LOST
from adapters.telemetry.tallies import Tallies
from domain import ports
from tests.support.brokers import Topics

QUICK = {"SORTITION_KAFKA_TIMEOUT_SECONDS": "3", "SORTITION_KAFKA_SESSION_TIMEOUT_SECONDS": "4"}


class TestKafka(contracts.StreamContract):
    @pytest.fixture
    def topics(self, kafka):
        return Topics(kafka)

    @pytest.fixture
    async def stream(self, wire, topics):
        return await wire(topics.env).get(ports.Stream)

    @pytest.fixture
    def publish(self, topics):
        return topics.publish

    @pytest.fixture
    def dead_letters(self, topics):
        async def read():
            return [record.value for record in await topics.dead_letters()]

        return read

    async def test_the_offset_after_the_batch_is_committed(self, stream, topics):
        await topics.publish("receipts", [b"1", b"2"])
        await self._next(stream, "receipts")
        assert not await topics.committed("receipts")
        await stream.commit("receipts")
        assert await topics.committed("receipts") == 2

    async def test_a_dead_letter_says_where_it_came_from(self, stream, topics):
        await topics.publish("receipts", [b"ok", b"bad"])
        await self._next(stream, "receipts")
        await stream.dead_letter("receipts", [(1, "why")])
        [letter] = await topics.dead_letters()
        assert {name: value.decode() for name, value in letter.headers} == {
            "topic": topics.names["receipts"],
            "partition": "0",
            "offset": "1",
            "reason": "why",
            "bytes": "3",
        }

    async def test_records_that_a_failed_poll_moved_past_come_again(
        self, stream, topics, monkeypatch
    ):
        """As when one partition is read, and the next cannot be decompressed."""
        getmany = AIOKafkaConsumer.getmany

        async def failing(consumer, **options):
            while not await getmany(consumer, **options):
                pass
            monkeypatch.undo()
            raise UnsupportedCodecError

        monkeypatch.setattr(AIOKafkaConsumer, "getmany", failing)
        await topics.publish("receipts", [b"1"])
        with pytest.raises(ports.Unavailable):
            await stream.poll("receipts")
        assert await self._next(stream, "receipts") == [b"1"]

    async def test_retention_of_what_was_read_is_no_loss(self, wire, topics):
        container = wire(topics.env)
        stream, tallies = await container.get(ports.Stream), await container.get(Tallies)
        await topics.publish("receipts", [b"1"])
        await self._next(stream, "receipts")
        await stream.commit("receipts")
        topics.expire("receipts", before=1)
        await topics.publish("receipts", [b"2"])
        assert await self._next(stream, "receipts") == [b"2"]
        assert tallies.numbers[STREAM_EVENTS_LOST] == {("receipts",): 0, ("factoids",): 0}

    async def test_compressed_batches_are_read(self, stream, topics):
        for codec in ("gzip", "snappy", "lz4", "zstd"):
            await topics.publish("receipts", [event := codec.encode() * 99], compression_type=codec)
            assert await self._next(stream, "receipts") == [event]
            await stream.commit("receipts")

    async def test_a_topic_may_have_brokers_of_its_own(self, wire, topics):
        own = {
            f"SORTITION_KAFKA_{source.upper()}_BROKERS": topics.brokers for source in ports.SOURCES
        }
        stream = await wire(topics.env | own | {"SORTITION_KAFKA_BROKERS": ""}).get(ports.Stream)
        await topics.publish("factoids", [b"1"])
        assert await self._next(stream, "factoids") == [b"1"]

    async def test_an_aborted_transaction_is_not_read_and_leaves_no_lag(self, stream, topics):
        options = {
            "bootstrap_servers": topics.brokers,
            "transactional_id": topics.names["receipts"],
        }
        async with AIOKafkaProducer(**options) as producer:
            for event, end in [
                (b"aborted", producer.abort_transaction),
                (b"committed", producer.commit_transaction),
                (b"aborted", producer.abort_transaction),
            ]:
                await producer.begin_transaction()
                await producer.send_and_wait(topics.names["receipts"], event)
                await end()
        assert await self._next(stream, "receipts") == [b"committed"]
        await stream.commit("receipts")
        async with asyncio.timeout(30):
            while await stream.lag("receipts"):
                assert await stream.poll("receipts") == []


async def test_a_rebalance_in_mid_batch_loses_no_event_and_both_consumers_go_on(wire, kafka):
    topics = Topics(kafka, partitions=2)
    first, second = [await wire(topics.env | QUICK).get(ports.Stream) for _ in range(2)]
    for partition in (0, 1):
        await topics.publish("receipts", [b"old %d" % partition], partition)
    async with asyncio.timeout(60):
        while len(await first.poll("receipts")) < 2:
            pass
        # The first consumer still holds its batch when one of the partitions is taken from it.
        while not (taken_over := await second.poll("receipts")):
            pass
    await second.commit("receipts")
    assert len(taken_over) == 1

    await first.commit("receipts")
    for partition in (0, 1):
        await topics.publish("receipts", [b"new %d" % partition], partition)
    rest = await asyncio.gather(_take(first, 1), _take(second, 1))
    assert sorted(rest) == [[b"new 0"], [b"new 1"]]


async def test_a_batch_outlasts_a_broker_that_is_killed_and_restarted(wire, kafka_server):
    topics = Topics(kafka_server.brokers)
    stream = await wire(topics.env | QUICK).get(ports.Stream)
    await topics.publish("receipts", [b"1"])
    assert await _take(stream, 1) == [b"1"]
    await topics.publish("receipts", [b"2"])
    while not await stream.poll("receipts"):
        pass

    kafka_server.kill()
    try:
        with pytest.raises(ports.Unavailable) as raised:
            await stream.commit("receipts")
        assert type(raised.value) is ports.Unavailable
    finally:
        await asyncio.to_thread(kafka_server.start)
    await topics.publish("receipts", [b"3"])
    assert await _take(stream, 2) == [b"2", b"3"]
    assert await topics.committed("receipts") == 3


@pytest.mark.parametrize("damage", ["checksum", "zeroed"])
@pytest.mark.parametrize("recovery", ["from offset 0", "cut off"])
async def test_a_corrupt_batch_costs_no_event_of_another_partition(
    wire, kafka_server, monkeypatch, damage, recovery
):
    topics = Topics(kafka_server.brokers, partitions=6)
    name = topics.names["receipts"]
    for partition in range(6):
        await topics.publish("receipts", [b"event %d" % partition], partition)
    [segment] = kafka_server.folder.glob(f"data/{name}-3/*.log")
    with segment.open("r+b") as file:
        sound_length = len(file.read())
        await topics.publish("receipts", [b"damaged"], 3)
        stored = file.read()
        file.seek(sound_length)
        file.write(_damaged(stored, damage))

    if recovery == "from offset 0":
        async with topics.reader("receipts", group_id=name) as (consumer, _):
            consumer.assign(partitions := [TopicPartition(name, n) for n in range(6)])
            await consumer.commit(dict.fromkeys(partitions, 0))
    else:

        async def hanging(_consumer):
            monkeypatch.undo()
            await asyncio.Event().wait()

        monkeypatch.setattr(AIOKafkaConsumer, "seek_to_committed", hanging)

    stream = await wire(topics.env | QUICK).get(ports.Stream)
    assert sorted(await _take(stream, 6)) == [b"event %d" % n for n in range(6)]
    async with asyncio.timeout(60):
        while True:
            assert await stream.poll("receipts") == []
            try:
                await stream.check()
            except ports.Unusable as error:
                problem = str(error)
                break
    assert "corrupt batch at offset 1 of partition 3" in problem


def _damaged(batch, damage):
    return bytes(len(batch)) if damage == "zeroed" else batch.replace(b"damaged", b"DAMAGED")


async def _take(stream, count):
    """Poll and commit as the gate does, until this many events are committed."""
    taken = []
    async with asyncio.timeout(90):
        while len(taken) < count:
            try:
                if batch := await stream.poll("receipts"):
                    await stream.commit("receipts")
                    taken += batch
            except ports.Unavailable:
                await asyncio.sleep(0.2)
    return taken

"""Queues and topics of a test's own, and what other producers would do with them."""

import json
import uuid
from contextlib import asynccontextmanager

import boto3
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic, RecordsToDelete

from tests.support.proxy import Proxy
from tests.support.servers import aws_environment, blocking


class SqsQueue:
    def __init__(self, endpoint, name=None, redrive=True):
        name = name or f"q{uuid.uuid4().hex}"
        self.client = boto3.session.Session("testing", "testing", region_name="us-east-1").client(
            "sqs", endpoint_url=endpoint
        )
        self.dead_url = self.client.create_queue(QueueName=f"{name}-dead")["QueueUrl"]
        found = self.client.get_queue_attributes(
            QueueUrl=self.dead_url, AttributeNames=["QueueArn"]
        )
        policy = {"deadLetterTargetArn": found["Attributes"]["QueueArn"], "maxReceiveCount": 100}
        attributes = {"RedrivePolicy": json.dumps(policy)} if redrive else {}
        self.url = self.client.create_queue(QueueName=name, Attributes=attributes)["QueueUrl"]
        self.env = aws_environment(endpoint) | {
            "SORTITION_SQS_QUEUE_URL": self.url,
            "SORTITION_SQS_WAIT_SECONDS": "1",
        }

    def send(self, body):
        self.client.send_message(QueueUrl=self.url, MessageBody=body)

    def bodies(self, url):
        reply = self.client.receive_message(
            QueueUrl=url, MaxNumberOfMessages=10, VisibilityTimeout=0
        )
        return [message["Body"] for message in reply.get("Messages", ())]


class Topics:
    def __init__(self, brokers, partitions=1):
        self.brokers = brokers
        prefix = uuid.uuid4().hex[:12]
        self.names = {name: f"{prefix}-{name}" for name in ("receipts", "factoids", "dead_letter")}
        self.env = {"SORTITION_KAFKA_BROKERS": brokers}
        self.env |= {f"SORTITION_KAFKA_{k.upper()}_TOPIC": name for k, name in self.names.items()}
        self.env |= {
            f"SORTITION_KAFKA_{k.upper()}_GROUP": self.names[k] for k in ("receipts", "factoids")
        }
        self.create(self.names["receipts"], self.names["factoids"], partitions=partitions)

    def create(self, *names, partitions=1):
        self._administer(
            lambda admin: admin.create_topics([NewTopic(n, partitions, 1) for n in names])
        )

    def expire(self, source, before):
        """As retention does."""
        oldest = {TopicPartition(self.names[source], 0): RecordsToDelete(before)}
        self._administer(lambda admin: admin.delete_records(oldest))

    def _administer(self, act):
        async def run():
            admin = AIOKafkaAdminClient(bootstrap_servers=self.brokers)
            await admin.start()
            await act(admin)
            await admin.close()

        blocking(run())

    async def publish(self, source, events, **options):
        async with AIOKafkaProducer(
            bootstrap_servers=self.brokers, linger_ms=20, **options
        ) as producer:
            sent = [await producer.send(self.names[source], event, b"key") for event in events]
            for each in sent:
                await each

    def send(self, source, *events):
        encoded = [
            json.dumps(event).encode() if isinstance(event, dict) else event for event in events
        ]
        blocking(self.publish(source, encoded))

    @asynccontextmanager
    async def reader(self, name, **options):
        options |= {"auto_offset_reset": "earliest", "enable_auto_commit": False}
        async with AIOKafkaConsumer(bootstrap_servers=self.brokers, **options) as consumer:
            consumer.assign([partition := TopicPartition(self.names[name], 0)])
            yield consumer, partition

    async def dead_letters(self):
        async with self.reader("dead_letter") as (consumer, partition):
            return (await consumer.getmany(timeout_ms=3000)).get(partition, [])

    async def committed(self, source):
        async with self.reader(source, group_id=self.names[source]) as (consumer, partition):
            return await consumer.committed(partition)


class KafkaRefusals(Proxy):
    """No stand-in has rights or size limits, so this puts Kafka's error codes into its answers."""

    PRODUCE, FIND_COORDINATOR = 0, 10
    TOO_LARGE, TOPIC_REFUSED, GROUP_REFUSED = 10, 29, 30

    def __init__(self, target):
        super().__init__(target)
        self.refuses_groups = self.refuses_dead_letters = False
        self.largest_dead_letter = 10**9
        self._asked, self._parts = {}, {}

    def note_request(self, connection, data):
        for message in self._whole((connection, "request"), data):
            self._asked[connection, message[8:12]] = int.from_bytes(message[4:6]), len(message) - 4

    def rewrite_answer(self, connection, data):
        answers = self._whole((connection, "answer"), data)
        return b"".join(self._rewritten(connection, answer) for answer in answers)

    def _whole(self, stream, data):
        """One read may hold several messages, or part of one."""
        data = self._parts.pop(stream, b"") + data
        while len(data) >= (size := 4 + int.from_bytes(data[:4])):
            yield data[:size]
            data = data[size:]
        self._parts[stream] = data

    def _rewritten(self, connection, data):
        api, size = self._asked.pop((connection, data[4:8]), (None, 0))
        if api == self.FIND_COORDINATOR and self.refuses_groups:
            return _with_code(data, 12, self.GROUP_REFUSED)
        if api == self.PRODUCE and (topic := b"-dead_letter") in data:
            after_partition = data.index(topic) + len(topic) + 8
            if self.refuses_dead_letters:
                return _with_code(data, after_partition, self.TOPIC_REFUSED)
            if size > self.largest_dead_letter:
                return _with_code(data, after_partition, self.TOO_LARGE)
        return data


def _with_code(answer, position, code):
    return answer[:position] + code.to_bytes(2) + answer[position + 2 :]

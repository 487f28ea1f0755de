"""Queues and topics of a test's own, and what other producers would do with them."""

import asyncio
import json
import uuid
from contextlib import asynccontextmanager

import boto3
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic, RecordsToDelete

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

    def create(self, *names, partitions=1, configs=None):
        async def create(admin):
            await admin.create_topics([NewTopic(n, partitions, 1, None, configs) for n in names])
            # The broker hears of a topic a moment after the controller has answered.
            while not set(names) <= set(await admin.list_topics()):
                await asyncio.sleep(0.02)

        self._administer(create)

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

    async def publish(self, source, events, partition=None, **options):
        async with AIOKafkaProducer(
            bootstrap_servers=self.brokers, linger_ms=20, **options
        ) as producer:
            topic = self.names[source]
            sent = [await producer.send(topic, event, b"key", partition) for event in events]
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

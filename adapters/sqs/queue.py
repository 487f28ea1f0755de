"""Amazon SQS. Messages that are deleted at the same time go in one batch call."""

import asyncio
import logging
import os
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

import aioboto3
import aiohttp
import msgspec
from aiobotocore.config import AioConfig
from botocore import exceptions as aws
from dishka import AnyOf, Provider, Scope, provide

from adapters.support.batching import Batcher
from adapters.support.settings import SqsSettings
from adapters.support.tasks import all_or_none
from domain.ports import (
    Delivery,
    Depth,
    ErasableQueue,
    Erasure,
    Misconfigured,
    Queue,
    Unavailable,
    Unusable,
)

log = logging.getLogger(__name__)

MAX_ENTRIES = 10
MAX_HIDE_SECONDS = 43_000  # Just under 12 hours, which count from the receive.
_PARALLEL_CALLS = 8
_ENOUGH_RECEIVES = 10
_NO_QUEUE = ("AWS.SimpleQueueService.NonExistentQueue", "QueueDoesNotExist")
_NOT_ALLOWED = (
    "AccessDenied",
    "AccessDeniedException",
    "InvalidClientTokenId",
    "SignatureDoesNotMatch",
)
_WAITING, _IN_FLIGHT = "ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"


class SqsQueue:
    def __init__(self, client: Any, settings: SqsSettings) -> None:
        self._client = client
        self._settings = settings
        self._name = (settings.sqs_queue_url or f"/{settings.env}-consumer-graph-queue").split("/")[
            -1
        ]
        self._urls: tuple[str, str | None] | None = None
        self._refusals: dict[str, str] = {}
        self._deletes = Batcher(partial(self._in_batches, "delete_message_batch"))

    async def send(self, bodies: Sequence[str]) -> None:
        """Not grouped with other callers: one slow call would make them all miss their time."""
        entries = [{"MessageBody": body} for body in bodies]
        self._raise_if_any(await self._in_batches("send_message_batch", entries))

    async def receive(self, limit: int, hide_seconds: int) -> list[Delivery]:
        reply = await self._call(
            "receive_message",
            QueueUrl=(await self._located())[0],
            MaxNumberOfMessages=min(limit, MAX_ENTRIES),
            VisibilityTimeout=hide_seconds,
            WaitTimeSeconds=self._settings.sqs_wait_seconds,
            MessageSystemAttributeNames=["ApproximateReceiveCount"],
        )
        return [
            Delivery(m["ReceiptHandle"], m["Body"], int(m["Attributes"]["ApproximateReceiveCount"]))
            for m in reply.get("Messages", ())
        ]

    async def hide(self, delivery: Delivery, seconds: int) -> None:
        await self._call(
            "change_message_visibility",
            QueueUrl=(await self._located())[0],
            ReceiptHandle=delivery.handle,
            VisibilityTimeout=min(seconds, MAX_HIDE_SECONDS),
        )

    async def delete(self, delivery: Delivery) -> None:
        self._raise_if_any([await self._deletes.submit({"ReceiptHandle": delivery.handle})])

    async def dead_letter(self, delivery: Delivery, reason: str) -> None:
        """Moved at once. If that fails, the queue's own redrive policy moves it in the end."""
        dead_letters = (await self._located())[1]
        if dead_letters is None:
            return await self.hide(delivery, MAX_HIDE_SECONDS)
        because = {"DataType": "String", "StringValue": ascii(reason[:500])[1:-1] or "unknown"}
        await self._call(
            "send_message",
            QueueUrl=dead_letters,
            MessageBody=delivery.body,
            MessageAttributes={"reason": because},
        )
        return await self.delete(delivery)

    async def depth(self) -> Depth:
        url, dead_letters = await self._located()
        waiting, in_flight = await self._counts(url)
        return Depth(
            waiting, in_flight, sum(await self._counts(dead_letters)) if dead_letters else 0
        )

    async def erase(self, erasure: Erasure) -> None:
        """SQS cannot find a message by what it says. The worker deletes an erased user's when it
        comes, and a dead letter ends with its queue's retention."""

    async def check(self) -> None:
        """A right cannot be tried without using it, so a refusal stands until that call works."""
        await self.depth()
        if self._refusals:
            raise Unusable("; ".join(self._refusals.values()))

    async def _counts(self, url: str) -> tuple[int, int]:
        names = [_WAITING, _IN_FLIGHT]
        reply = await self._call("get_queue_attributes", QueueUrl=url, AttributeNames=names)
        return int(reply["Attributes"][_WAITING]), int(reply["Attributes"][_IN_FLIGHT])

    async def _located(self) -> tuple[str, str | None]:
        """The URLs of the queue and of its dead-letter queue."""
        if self._urls is None:
            url = self._settings.sqs_queue_url or await self._url_of(QueueName=self._name)
            dead_letters = self._settings.sqs_dead_letter_url or await self._redrive_target(url)
            for name in (each.rpartition("/")[2] for each in (url, dead_letters or "")):
                if name.endswith(".fifo"):
                    raise Misconfigured(
                        f"the SQS queue {name} is a FIFO queue; create a standard one, and name it "
                        "in SORTITION_SQS_QUEUE_URL or SORTITION_SQS_DEAD_LETTER_URL"
                    )
            if not dead_letters:
                log.warning(
                    "the SQS queue %s has no redrive policy, so bad messages stay hidden in it "
                    "until they expire; give it one, or set SORTITION_SQS_DEAD_LETTER_URL",
                    self._name,
                )
            self._urls = url, dead_letters
        return self._urls

    async def _redrive_target(self, url: str) -> str | None:
        reply = await self._call("get_queue_attributes", QueueUrl=url, AttributeNames=["All"])
        policy = reply.get("Attributes", {}).get("RedrivePolicy")
        if not policy:
            return None
        redrive = msgspec.json.decode(policy)
        if int(redrive["maxReceiveCount"]) < _ENOUGH_RECEIVES:
            log.warning(
                "the SQS queue %s may dead-letter a request before the worker marks its user as "
                "failed; raise its maxReceiveCount to %d",
                self._name,
                _ENOUGH_RECEIVES,
            )
        *_, account, name = redrive["deadLetterTargetArn"].split(":")
        return await self._url_of(QueueName=name, QueueOwnerAWSAccountId=account)

    async def _url_of(self, **queue: str) -> str:
        return str((await self._call("get_queue_url", **queue))["QueueUrl"])

    async def _in_batches(self, operation: str, entries: list[dict[str, str]]) -> list[str | None]:
        """For each entry, why it failed, if it did: a 200 can hold failed entries."""
        url, _ = await self._located()
        numbered = [entry | {"Id": str(index)} for index, entry in enumerate(entries)]
        batches = [numbered[i : i + MAX_ENTRIES] for i in range(0, len(numbered), MAX_ENTRIES)]
        failures: list[str | None] = [None] * len(entries)
        for start in range(0, len(batches), _PARALLEL_CALLS):
            group = batches[start : start + _PARALLEL_CALLS]
            calls = (self._call(operation, QueueUrl=url, Entries=batch) for batch in group)
            for reply in await all_or_none(calls):
                for failed in reply.get("Failed", ()):
                    failures[int(failed["Id"])] = failed["Code"]
        return failures

    def _raise_if_any(self, failures: Sequence[str | None]) -> None:
        code = next(filter(None, failures), None)
        if code:
            raise Unavailable(f"the SQS queue {self._name} refused an entry of a batch: {code}")

    async def _call(self, operation: str, **arguments: Any) -> Any:
        where = f"the SQS queue {self._name} (SORTITION_SQS_QUEUE_URL)"
        seconds = self._settings.sqs_timeout_seconds + arguments.get("WaitTimeSeconds", 0)
        try:
            async with asyncio.timeout(seconds):
                reply = await getattr(self._client, operation)(**arguments)
        except aws.ClientError as error:
            code = error.response.get("Error", {}).get("Code", "")
            if code in _NO_QUEUE:
                name = arguments.get("QueueName") or arguments["QueueUrl"].split("/")[-1]
                raise Misconfigured(
                    f"the SQS queue {name} does not exist; create it, or correct "
                    "SORTITION_SQS_QUEUE_URL, SORTITION_ENV or the AWS region"
                ) from error
            answered = f"{where} answered {code} to {operation}"
            if code in _NOT_ALLOWED or code.startswith(("Kms", "KMS.")):
                self._refusals[operation] = answered
            raise (Misconfigured if code in _NOT_ALLOWED else Unavailable)(answered) from error
        except aws.NoCredentialsError as error:
            raise Misconfigured(f"{where} needs AWS credentials, and none were found") from error
        except (aws.BotoCoreError, aiohttp.ClientError, OSError) as error:
            raise Unavailable(
                f"{where} is not available: {str(error) or 'no answer in time'}"
            ) from error
        self._refusals.pop(operation, None)
        return reply


class QueueProvider(Provider):
    settings = SqsSettings
    health_check = SqsQueue

    @provide(scope=Scope.APP, provides=AnyOf[SqsQueue, Queue, ErasableQueue])
    async def queue(self, settings: SqsSettings) -> AsyncIterator[SqsQueue]:
        config = AioConfig(
            connect_timeout=settings.sqs_timeout_seconds,
            read_timeout=settings.sqs_timeout_seconds + settings.sqs_wait_seconds,
            retries={"mode": "standard", "total_max_attempts": 2},
            max_pool_connections=50,
        )
        async with AsyncExitStack() as stack:
            try:
                # botocore reads AWS_DEFAULT_REGION, but not the AWS_REGION that ECS and EKS set.
                session = aioboto3.Session(region_name=os.environ.get("AWS_REGION") or None)
                client = await stack.enter_async_context(session.client("sqs", config=config))
            except (aws.BotoCoreError, ValueError) as error:
                raise Misconfigured(
                    f"SQS cannot be used: {error} Check AWS_REGION and the other AWS_* settings"
                ) from error
            yield SqsQueue(client, settings)

"""The ingestion flag from any flag service that speaks OFREP."""

import asyncio
from collections.abc import AsyncIterator, Collection
from time import monotonic

import httpx
import msgspec
from cachetools import LRUCache, TTLCache
from dishka import Provider, Scope, provide

from adapters.settings import OfrepFlagSettings
from domain.ports import INGESTION_FLAG, Flag, Misconfigured, Unavailable

_WHERE = "the flag service (SORTITION_FLAG_URL)"
_PARALLEL_CALLS = 16
_MAX_USERS = 100_000


class _Evaluation(msgspec.Struct, rename="camel"):
    value: object = None
    error_code: str | None = None


class OfrepFlag:
    def __init__(self, client: httpx.AsyncClient, settings: OfrepFlagSettings) -> None:
        self._client = client
        self._timeout = settings.flag_timeout_seconds
        self._answers: TTLCache[str, bool] = TTLCache(_MAX_USERS, settings.flag_cache_seconds)
        # Answers for a batch that then failed. If they expired, a service that limits our rate
        # might never let a large batch finish.
        self._unused: LRUCache[str, bool] = LRUCache(_MAX_USERS)
        self._quiet_until = 0.0

    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        answers = {u: self._answers.get(u, self._unused.pop(u, None)) for u in user_ids}
        unknown = [user_id for user_id, answer in answers.items() if answer is None]

        async def ask_in_turn() -> None:
            while unknown:
                user_id = unknown.pop()
                self._answers[user_id] = answers[user_id] = await self._ask(user_id)

        try:
            async with asyncio.TaskGroup() as group:
                for _ in range(min(len(unknown), _PARALLEL_CALLS)):
                    group.create_task(ask_in_turn())
        except ExceptionGroup as failures:
            self._unused.update((u, answer) for u, answer in answers.items() if answer is not None)
            raise failures.exceptions[0] from None
        return {user_id for user_id, answer in answers.items() if answer}

    async def _ask(self, user_id: str) -> bool:
        if monotonic() < self._quiet_until:
            raise Unavailable(f"{_WHERE} answered 429")
        try:
            async with asyncio.timeout(self._timeout):
                reply = await self._client.post(
                    f"ofrep/v1/evaluate/flags/{INGESTION_FLAG}",
                    json={"context": {"targetingKey": user_id}},
                )
        except (httpx.HTTPError, TimeoutError) as error:
            raise Unavailable(f"{_WHERE} did not answer: {type(error).__name__}") from error
        if reply.status_code == 429 and (wait := reply.headers.get("Retry-After", "")).isdecimal():
            self._quiet_until = monotonic() + min(float(wait), 60)
        try:
            answer = msgspec.json.decode(reply.content, type=_Evaluation)
        except (msgspec.MsgspecError, ValueError):
            raise Unavailable(f"{_WHERE} answered {reply.status_code}, and not in OFREP") from None
        # Asking again would not help with a flag that is not there, or a user it cannot evaluate.
        if answer.error_code in ("FLAG_NOT_FOUND", "INVALID_CONTEXT", "TARGETING_KEY_MISSING"):
            return False
        if reply.status_code != 200:
            raise Unavailable(f"{_WHERE} answered {reply.status_code}")
        if not isinstance(answer.value, bool | None):
            raise Misconfigured(f"the flag {INGESTION_FLAG} must be a boolean in {_WHERE}")
        return bool(answer.value)


class FlagProvider(Provider):
    settings = OfrepFlagSettings

    @provide(scope=Scope.APP)
    async def flag(self, settings: OfrepFlagSettings) -> AsyncIterator[Flag]:
        if not settings.flag_url:
            raise Misconfigured("the ofrep flag adapter needs SORTITION_FLAG_URL")
        headers = {"Authorization": f"Bearer {settings.flag_token}"} if settings.flag_token else {}
        async with httpx.AsyncClient(
            base_url=settings.flag_url, headers=headers, timeout=None
        ) as client:
            yield OfrepFlag(client, settings)

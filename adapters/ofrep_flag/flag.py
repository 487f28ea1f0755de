"""The ingestion flag from any flag service that speaks OFREP."""

import asyncio
from collections.abc import AsyncIterator, Collection
from time import monotonic

import httpx
import msgspec
from cachetools import LRUCache, TTLCache
from dishka import AnyOf, Provider, Scope, provide

from adapters.support.retry_after import retry_after
from adapters.support.settings import OfrepFlagSettings
from domain.ports import INGESTION_FLAG, BadData, Flag, Misconfigured, Unavailable, Unusable

_WHERE = "the flag service (SORTITION_FLAG_URL)"
_PARALLEL_CALLS = 16
_MAX_USERS = 100_000
# Asked about, to see how the service answers when no real user's id can be the cause.
_NOBODY = "sortition-health-check"
# So many failures in a row for one user, while that id is answered, are no passing fault.
_FAILURES_TO_BLAME_A_USER = 8
# Asking again would not help with a flag that is not there, or a user that it cannot evaluate.
_OFF = ("FLAG_NOT_FOUND", "INVALID_CONTEXT", "TARGETING_KEY_MISSING")


class _Evaluation(msgspec.Struct, rename="camel"):
    value: object = None
    error_code: str | None = None


class _Refused(Unusable):
    pass


class _Failed(Unavailable):
    pass


class OfrepFlag:
    def __init__(self, client: httpx.AsyncClient, settings: OfrepFlagSettings) -> None:
        self._client = client
        self._timeout = settings.flag_timeout_seconds
        self._answers: TTLCache[str, bool] = TTLCache(_MAX_USERS, settings.flag_cache_seconds)
        # Answers for a batch that then failed. If they expired, a service that limits our rate
        # might never let a large batch finish.
        self._unused: LRUCache[str, bool] = LRUCache(_MAX_USERS)
        self._failures: LRUCache[str, int] = LRUCache(_MAX_USERS)
        self._quiet_until = 0.0

    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        answers = {u: self._answers.get(u, self._unused.pop(u, None)) for u in user_ids}
        unknown = [user_id for user_id, answer in answers.items() if answer is None]

        failures: list[Exception] = []

        async def ask_one_by_one() -> None:
            # A failure does not cancel the others: httpx leaks a connection if cancelled twice.
            while unknown and not failures:
                user_id = unknown.pop()
                try:
                    self._answers[user_id] = answers[user_id] = await self._ask(user_id)
                except (Unavailable, BadData) as error:
                    failures.append(error)

        await asyncio.gather(*(ask_one_by_one() for _ in range(min(len(unknown), _PARALLEL_CALLS))))
        if failures:
            self._unused.update((u, answer) for u, answer in answers.items() if answer is not None)
            raise failures[0]
        return {user_id for user_id, answer in answers.items() if answer}

    async def check(self) -> None:
        code = (await self._evaluate(_NOBODY)).error_code
        if code == "FLAG_NOT_FOUND":
            raise Unusable(
                f"{_WHERE} answers {code} for {INGESTION_FLAG}, so the flag is treated as off; "
                "create the flag"
            )

    async def _ask(self, user_id: str) -> bool:
        try:
            answer = await self._evaluate(user_id)
        except (_Refused, _Failed) as error:
            failures = self._failures.pop(user_id, 0) + 1
            await self._evaluate(_NOBODY)
            self._failures[user_id] = failures
            if failures < _FAILURES_TO_BLAME_A_USER:
                raise
            raise BadData(f"{error}, for this user alone") from None
        self._failures.pop(user_id, None)
        return bool(answer.value)

    async def _evaluate(self, user_id: str) -> _Evaluation:
        if monotonic() < self._quiet_until:
            raise Unavailable(f"{_WHERE} sent Retry-After, and that time has not yet passed")
        try:
            async with asyncio.timeout(self._timeout):
                reply = await self._client.post(
                    f"ofrep/v1/evaluate/flags/{INGESTION_FLAG}",
                    json={"context": {"targetingKey": user_id}},
                )
        except (httpx.HTTPError, TimeoutError) as error:
            raise Unavailable(f"{_WHERE} did not answer: {type(error).__name__}") from error
        status = reply.status_code
        if status in (408, 429) or status >= 500:
            self._quiet_until = monotonic() + min(retry_after(reply) or 0, 60)
            raise (_Failed if status == 500 else Unavailable)(f"{_WHERE} answered {status}")
        try:
            answer = msgspec.json.decode(reply.content, type=_Evaluation)
        except (msgspec.MsgspecError, ValueError):
            raise _Refused(
                f"{_WHERE} answered {status} with a body that is not an OFREP response"
            ) from None
        if answer.error_code in _OFF:
            return _Evaluation(False, answer.error_code)
        if status != 200:
            raise _Refused(f"{_WHERE} answered {status}")
        if not isinstance(answer.value, bool | None):
            raise _Refused(f"{_WHERE} gave {INGESTION_FLAG} a value that is not a boolean")
        return answer


class FlagProvider(Provider):
    settings = OfrepFlagSettings
    health_check = OfrepFlag

    @provide(scope=Scope.APP, provides=AnyOf[OfrepFlag, Flag])
    async def flag(self, settings: OfrepFlagSettings) -> AsyncIterator[OfrepFlag]:
        if not settings.flag_url:
            raise Misconfigured("the ofrep flag adapter needs SORTITION_FLAG_URL")
        headers = {"Authorization": f"Bearer {settings.flag_token}"} if settings.flag_token else {}
        async with httpx.AsyncClient(
            base_url=settings.flag_url, headers=headers, timeout=None
        ) as client:
            yield OfrepFlag(client, settings)

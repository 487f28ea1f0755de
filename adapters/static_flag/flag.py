"""The ingestion flag from settings: a list of users, plus a percentage of all."""

from collections.abc import Collection

from dishka import Provider, Scope, provide

from adapters.support.settings import StaticFlagSettings
from domain.assignment.bucketing import bucket_of
from domain.experiments.allocations import BUCKETS
from domain.ports import INGESTION_FLAG, Flag


class StaticFlag:
    def __init__(self, settings: StaticFlagSettings) -> None:
        self._users = set(settings.flag_users)
        self._buckets = round(settings.flag_percentage * BUCKETS / 100)

    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        enabled = self._users.intersection(user_ids)
        if self._buckets:
            enabled.update(u for u in user_ids if bucket_of(INGESTION_FLAG, u) < self._buckets)
        return enabled


class FlagProvider(Provider):
    settings = StaticFlagSettings
    flag = provide(StaticFlag, provides=Flag, scope=Scope.APP)

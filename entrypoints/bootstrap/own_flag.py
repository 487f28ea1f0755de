"""The flag adapter `sortition`. It is made of use cases, so it cannot stand in `adapters`."""

from dishka import AnyOf, Provider, Scope, provide

from application.flags.ingestion_flag import OwnIngestionFlag
from domain.ports import Flag

NAME = "sortition"


class FlagProvider(Provider):
    health_check = OwnIngestionFlag
    flag = provide(OwnIngestionFlag, provides=AnyOf[OwnIngestionFlag, Flag], scope=Scope.APP)

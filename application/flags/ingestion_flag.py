"""The stream gate's flag, from Sortition's own feature flags."""

from collections.abc import Collection

from application.experiments.definitions import Definitions
from application.flags.evaluate import EvaluateFlags
from domain.assignment.entry import RequestedUnit
from domain.errors import Unusable
from domain.flags.evaluation import CompiledFlag, FlagValue
from domain.ports import INGESTION_FLAG


class OwnIngestionFlag:
    """Evaluate the ingestion flag from this process's snapshot, as an OFREP service would."""

    def __init__(self, definitions: Definitions, evaluate: EvaluateFlags) -> None:
        self._definitions = definitions
        self._evaluate = evaluate
        self._is_loaded = False

    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        flag = await self._served()
        return {user_id for user_id in user_ids if flag and self._is_on(flag, user_id)}

    async def check(self) -> None:
        if await self._served() is None:
            raise Unusable(
                f"the flag {INGESTION_FLAG} does not exist or is archived, so it is treated as "
                "off; create the flag, or unarchive it"
            )

    def _is_on(self, flag: CompiledFlag, user_id: str) -> bool:
        answer = self._evaluate.one(flag, RequestedUnit(None, user_id, {}))
        return isinstance(answer, FlagValue) and bytes(answer.value) == b"true"

    async def _served(self) -> CompiledFlag | None:
        if not self._is_loaded:  # An empty snapshot would pass for a flag that is missing.
            await self._definitions.refresh()
            self._is_loaded = True
        flag = self._evaluate.find(INGESTION_FLAG)
        if flag is None or flag.definition.archived:
            return None
        if flag.flag.value_type != "boolean":
            raise Unusable(
                f"the flag {INGESTION_FLAG} has a value that is not a boolean; "
                "delete it, and create it again with a default of false"
            )
        return flag

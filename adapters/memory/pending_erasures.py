"""The erasures that have begun and are not finished, in this process."""

from domain.ports import PendingErasure


class MemoryPendingErasures:
    """This stores the erasures that have begun and are not finished in this process."""

    def __init__(self) -> None:
        self._by_user: dict[str, PendingErasure] = {}

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        return self._by_user.setdefault(erasure.user_id, erasure)

    async def all(self) -> list[PendingErasure]:
        return sorted(self._by_user.values(), key=lambda erasure: erasure.begun_at)

    async def remove(self, user_id: str) -> None:
        self._by_user.pop(user_id, None)

"""Purchase history from a file with one receipt on each line."""

import asyncio
from datetime import datetime
from pathlib import Path

import msgspec
from dishka import Provider, Scope, provide

from domain.ports import BadData, History, HistoryPage, Receipt, Unavailable


class JsonlSettings(msgspec.Struct):
    history_file: str  # SORTITION_HISTORY_FILE


class _Owner(msgspec.Struct):
    user_id: str


class JsonlHistory:
    def __init__(self, settings: JsonlSettings) -> None:
        self._path = Path(settings.history_file)

    async def page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        try:
            content = await asyncio.to_thread(self._path.read_bytes)
            lines = [line for line in content.splitlines() if line.strip()]
            own = [x for x in lines if msgspec.json.decode(x, type=_Owner).user_id == user_id]
            receipts = [msgspec.json.decode(line, type=Receipt) for line in own]
        except OSError as error:
            raise Unavailable(f"cannot read {self._path}: {error.strerror}") from error
        except msgspec.DecodeError as error:
            raise BadData(f"{self._path}: {error}") from error
        return HistoryPage([receipt for receipt in receipts if receipt.purchased_at >= since])


class HistoryProvider(Provider):
    settings = JsonlSettings
    history = provide(JsonlHistory, provides=History, scope=Scope.APP)

import json

import msgspec
import pytest
from sortition_jsonl import JsonlHistory, JsonlSettings

from adapters.contracts import HistoryContract


class TestJsonlHistory(HistoryContract):
    @pytest.fixture
    def history(self, tmp_path):
        (tmp_path / "receipts.jsonl").touch()
        return JsonlHistory(JsonlSettings(str(tmp_path / "receipts.jsonl")))

    @pytest.fixture
    def give_history(self, tmp_path):
        def give(user_id, receipts):
            with (tmp_path / "receipts.jsonl").open("a") as file:
                for receipt in msgspec.to_builtins(receipts):
                    print(json.dumps(receipt | {"user_id": user_id}), file=file)

        return give

"""Each client's own tests read the same vectors."""

import json

from sortition_client import anonymous_id_for

from domain import identifiers
from tests.support.manual import ROOT

VECTORS = json.loads((ROOT / "clients/anonymous-ids.json").read_bytes())


def test_the_service_and_the_python_client_make_the_same_unit_id():
    expected = [each["unit_id"] for each in VECTORS]
    assert [identifiers.anonymous_id_for(each["given"]) for each in VECTORS] == expected
    assert [anonymous_id_for(each["given"]) for each in VECTORS] == expected
    assert all(map(identifiers.is_anonymous, expected))


def test_a_missing_id_gives_no_unit():
    assert [anonymous_id_for(given) for given in (None, "", " ")] == [None] * 3

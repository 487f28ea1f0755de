"""A program written against a release keeps working."""

import copy
import dataclasses
from pathlib import Path
from typing import Protocol

import click
import msgspec
import pytest
import sortition_client
from sortition_client import openfeature

from adapters import contracts
from adapters.support import settings as adapter_settings
from application import instruments
from domain import ports
from entrypoints.cli.main import main
from tests.released.surface import api_description, broken_promises, surface

RELEASES = {
    path.stem: set(path.read_text("utf-8").splitlines())
    for path in Path(__file__).parent.glob("*.txt")
}
FIRST = RELEASES["1cdef56"]
FIRST_WITH_CLIENTS = RELEASES["fbcf627"]


@pytest.fixture(scope="module")
def served():
    return api_description()


@pytest.fixture
def description(served):
    return copy.deepcopy(served)


@pytest.mark.parametrize("release", RELEASES)
def test_all_that_a_release_offered_is_still_there(release, description):
    assert broken_promises(RELEASES[release], surface(description)) == []


def test_removing_a_route_or_a_field_or_requiring_one_is_noticed(description):
    schemas = description["components"]["schemas"]
    del description["paths"]["/health"]
    del schemas["Recorded"]["properties"]["deduplicated"]
    del schemas["AssignmentRequest"]["properties"]["context"]
    schemas["AssignmentRequest"]["required"].append("unit_type")
    assert {
        "route GET /health",
        "route POST /api/v1/experiments/{experiment}/exposures gives 200 .deduplicated",
        "route POST /api/v1/assignments takes .context",
        "route POST /api/v1/assignments takes | requires unit_type",
    } <= set(broken_promises(FIRST, surface(description)))


def test_removing_a_flag_or_requiring_one_is_noticed(description, monkeypatch):
    serve = main.commands["serve"]
    kept = [parameter for parameter in serve.params if parameter.name != "demo"]
    monkeypatch.setattr(serve, "params", [*kept, click.Option(["--new"], required=True)])
    assert broken_promises(FIRST, surface(description)) == [
        "command sortition serve | requires --new",
        "command sortition serve | takes --demo",
    ]


def test_removing_a_setting_an_instrument_or_a_name_is_noticed(description, monkeypatch):
    monkeypatch.setattr(adapter_settings, "ALL", adapter_settings.ALL[1:])
    monkeypatch.setattr(
        instruments, "ALL", [m for m in instruments.ALL if m is not instruments.CACHE_HITS]
    )
    monkeypatch.setattr(ports, "__all__", [name for name in ports.__all__ if name != "lines_of"])
    assert {
        "setting SORTITION_DATABASE_URL",
        "instrument cache_hits_total",
        "python domain.ports.lines_of",
    } <= set(broken_promises(FIRST, surface(description)))


def test_a_port_gains_no_method_and_a_struct_only_optional_fields_at_its_end(
    description, monkeypatch
):
    def with_fields(*fields):
        monkeypatch.setattr(ports, "Depth", msgspec.defstruct("Depth", fields))
        return broken_promises(FIRST, surface(description))

    assert with_fields("waiting", "in_flight", "dead", ("new", int, 0)) == []
    assert with_fields("waiting", "in_flight", "dead", "new") == [
        "python domain.ports.Depth | requires new"
    ]
    monkeypatch.setattr(ports.Queue, "purge", lambda self: None, raising=False)
    assert with_fields("waiting", "dead", "in_flight") == [
        "python domain.ports.Depth | takes dead at 2",
        "python domain.ports.Depth | takes in_flight at 1",
        "python domain.ports.Queue | requires the method purge",
    ]


def test_removing_a_clients_name_method_or_field_is_noticed(description, monkeypatch):
    monkeypatch.setattr(sortition_client, "__all__", ["Answer", "Sortition"])
    monkeypatch.setattr(
        sortition_client, "Answer", dataclasses.make_dataclass("Answer", ["reason"])
    )
    monkeypatch.delattr(sortition_client.Sortition, "prefetch")
    monkeypatch.delattr(sortition_client.Sortition, "__enter__")
    monkeypatch.delattr(openfeature.SortitionProvider, "track")
    assert {
        "python sortition_client.Dropped",
        "python sortition_client.Answer.is_stale",
        "python sortition_client.Sortition.prefetch",
        "python sortition_client.Sortition.__enter__",
        "python sortition_client.openfeature.SortitionProvider.track",
    } <= set(broken_promises(FIRST_WITH_CLIENTS, surface(description)))


def test_a_client_gains_only_optional_arguments_at_the_end(description, monkeypatch):
    def with_methods(flush, make_provider):
        monkeypatch.setattr(sortition_client.Sortition, "flush", flush)
        monkeypatch.setattr(flush, "__module__", "sortition_client.client")
        monkeypatch.setattr(openfeature.SortitionProvider, "__init__", make_provider)
        return broken_promises(FIRST_WITH_CLIENTS, surface(description))

    assert with_methods(lambda self, timeout=1, new=1: 0, lambda self, sortition, new=1: 0) == []
    assert with_methods(lambda self, timeout: 0, lambda self, sortition, *, new: 0) == [
        "python sortition_client.Sortition.flush | requires timeout",
        "python sortition_client.openfeature.SortitionProvider | requires new",
    ]
    assert with_methods(lambda self, new=1, timeout=1: 0, lambda self, client: 0) == [
        "python sortition_client.Sortition.flush | takes timeout at 0",
        "python sortition_client.openfeature.SortitionProvider | requires client",
        "python sortition_client.openfeature.SortitionProvider | takes sortition at 0",
    ]


def test_a_new_field_of_a_reply_a_new_port_and_a_new_suite_break_no_promise(
    description, monkeypatch
):
    class Novel(Protocol):
        def keep(self, thing): ...

    class NovelContract:
        def test_it_keeps(self, novel): ...

    for module, added in ((ports, Novel), (contracts, NovelContract)):
        monkeypatch.setattr(module, added.__name__, added, raising=False)
        monkeypatch.setattr(module, "__all__", [*module.__all__, added.__name__])
    description["components"]["schemas"]["Recorded"]["properties"]["novel"] = {"type": "string"}
    current = surface(description)
    assert {
        "python domain.ports.Novel | requires the method keep",
        "python adapters.contracts.NovelContract | requires the fixture novel",
        "route POST /api/v1/experiments/{experiment}/exposures gives 200 .novel",
    } <= current
    assert broken_promises(FIRST_WITH_CLIENTS, current) == []

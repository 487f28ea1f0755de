"""The reference pages miss nothing that the service offers.

Routes are compared with the manual in tests/e2e/test_api_description.py.
"""

import re

import click
import msgspec
import pytest

from adapters import contracts
from adapters.kafka import instruments as kafka_instruments
from adapters.support import settings as built_in
from application import instruments
from domain import ports
from domain.analysis.checks import CHECKS
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.settings import ClientSettings, Settings, names_of
from entrypoints.cli.main import main
from tests.support.manual import PAGES, sections
from tests.support.service import MEMORY, Sortition


@pytest.fixture(scope="module")
def service():
    with Sortition(MEMORY) as running:
        yield running


def as_shown(default):
    if isinstance(default, tuple):
        return ",".join(default)
    return "" if default is None else str(default).lower()


def test_every_setting_is_listed_with_its_default():
    expected = {plugins.setting_of(slot): name for slot, name in plugins.DEFAULTS.items()}
    for shape in (Settings, ClientSettings, *built_in.ALL):
        for name, field in zip(names_of(shape), msgspec.structs.fields(shape), strict=True):
            expected[name] = as_shown(field.default)
    row = r"^\| `(SORTITION_\w+)` \| `?(.*?)`? ?\|"
    assert dict(re.findall(row, PAGES["reference/settings.md"], re.M)) == expected

    mentioned = {name for text in PAGES.values() for name in re.findall(r"SORTITION_\w+", text)}
    of_the_example_plugin = {"SORTITION_HISTORY_FILE"}
    assert mentioned - of_the_example_plugin <= set(expected)


def options_of(command):
    options = [each for each in command.params if isinstance(each, click.Option)]
    names = [max(each.opts, key=len) for each in options]
    for name, subcommand in getattr(command, "commands", {}).items():
        names += [name, *options_of(subcommand)]
    return names


@pytest.mark.parametrize("name", main.commands)
def test_every_command_has_a_section_with_all_its_options(name):
    section = sections(PAGES["reference/commands.md"], level=3)[f"`sortition {name}`"]
    words = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", section))))
    assert [option for option in options_of(main.commands[name]) if option not in words] == []


def names_in_code_font(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def test_all_fields_of_each_request_and_reply_stand_on_one_reference_page(service):
    schemas = service.http.get("/schema/openapi.json").json()["components"]["schemas"]
    pages = [names_in_code_font(text) for page, text in PAGES.items() if "reference/" in page]
    missing = {
        name: min((sorted(set(schema.get("properties", ())) - page) for page in pages), key=len)
        for name, schema in schemas.items()
        if not name.endswith("Form")  # The dashboard's forms are no part of the API.
    }
    assert {name: fields for name, fields in missing.items() if fields} == {}


def test_every_instrument_is_listed():
    names = [each.name.replace(".", "_") for each in [*instruments.ALL, *kafka_instruments.ALL]]
    assert [name for name in names if f"`{name}`" not in PAGES["reference/instruments.md"]] == []


def test_every_python_name_on_offer_is_listed():
    names = (*ports.__all__, *contracts.__all__)
    assert [name for name in names if f"`{name}`" not in PAGES["reference/ports.md"]] == []


def test_every_check_has_a_section_that_says_what_to_do():
    found = sections(PAGES["reference/checks.md"], level=3)
    assert found.keys() == {f"`{check.__name__}`" for check in CHECKS}
    assert all("**What to do:**" in text for text in found.values())


def test_a_layers_unused_range_gets_the_winner_and_is_not_called_a_holdout(service):
    name = service.create(layer={"name": "nearly unused", "range": [0, 0.0001]})
    assert service.variant(name, "u1") == "not_in_layer"
    service.patch(name, status="completed", winner="treatment")
    assert service.variant(name, "u1") == "treatment"
    assert [page for page, text in PAGES.items() if "holdout" in text] == []

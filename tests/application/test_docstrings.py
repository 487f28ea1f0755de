"""Every use case and port says what it does, in a first line that is a sentence."""

import inspect
from importlib import import_module
from pkgutil import walk_packages

import pytest
from msgspec import Struct


def classes_in(package):
    for found in walk_packages(import_module(package).__path__, f"{package}."):
        for each in vars(import_module(found.name)).values():
            if inspect.isclass(each) and each.__module__ == found.name:
                yield each


CLASSES = [*classes_in("application"), *classes_in("domain.ports")]
PORTS = [each for each in CLASSES if getattr(each, "_is_protocol", False)]
USE_CASES = [
    each
    for each in classes_in("application")
    if each not in PORTS and not issubclass(each, Struct | Exception | tuple)
]
PORT_METHODS = [
    method
    for port in PORTS
    for name, method in vars(port).items()
    if inspect.isfunction(method) and not name.startswith("_")
]


def opens_with_a_sentence(documented):
    first_line = (documented.__doc__ or "").partition("\n")[0]
    return first_line[:1].isupper() and first_line.endswith(".")


@pytest.mark.parametrize(
    ("documented", "example"),
    [(USE_CASES, "Assign"), (PORTS, "Queue"), (PORT_METHODS, "Queue.depth")],
    ids=["use cases", "ports", "port methods"],
)
def test_the_first_line_of_each_docstring_is_a_sentence(documented, example):
    assert example in [each.__qualname__ for each in documented]
    assert [each.__qualname__ for each in documented if not opens_with_a_sentence(each)] == []

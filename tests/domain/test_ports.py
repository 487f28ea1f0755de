"""`domain.ports` is all that the author of a plug-in has to read and import."""

import inspect
from typing import get_args, get_type_hints

from domain import ports

OFFERED = [getattr(ports, name) for name in ports.__all__]
METHODS = {
    f"{port.__name__}.{name}": method
    for port in OFFERED
    if getattr(port, "_is_protocol", False)
    for name, method in vars(port).items()
    if inspect.isfunction(method) and not name.startswith("_")
}


def our_types_in(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("domain."):
        yield annotation
        parts = get_type_hints(annotation).values()
    else:
        parts = annotation if isinstance(annotation, list) else get_args(annotation)
    for part in parts:
        yield from our_types_in(part)


def test_every_method_of_a_port_states_its_promise():
    assert "Queue.depth" in METHODS
    assert [name for name, method in METHODS.items() if not method.__doc__] == []


def test_every_type_that_a_signature_reaches_is_on_offer():
    annotations = [hint for method in METHODS.values() for hint in get_type_hints(method).values()]
    reached = set(our_types_in(annotations))
    assert ports.Condition in reached
    assert [kind for kind in reached if kind not in OFFERED] == []

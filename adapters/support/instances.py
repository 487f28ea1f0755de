"""A dishka provider of objects that exist already."""

from collections.abc import Callable, Mapping
from typing import Any

from dishka import Provider, Scope


def provider_of(instances: Mapping[Any, object]) -> Provider:
    """Provide each of these objects as the type that is its key."""
    provider = Provider(scope=Scope.APP)
    for kind, instance in instances.items():
        provider.provide(_giving(instance), provides=kind)
    return provider


def _giving(instance: object) -> Callable[[], object]:
    return lambda: instance

"""Find the items to blame when a whole batch is refused."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from domain.errors import BadData

T = TypeVar("T")


async def refused_of(items: list[T], offer: Callable[[list[T]], Awaitable[None]]) -> dict[T, str]:
    """Offer all the items, and then halves. Return why each was refused, if it was by itself."""
    try:
        if items:
            await offer(items)
    except BadData as error:
        if len(items) == 1:
            return {items[0]: str(error)}
        middle = len(items) // 2
        return await refused_of(items[:middle], offer) | await refused_of(items[middle:], offer)
    return {}

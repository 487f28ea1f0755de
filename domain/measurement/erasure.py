"""What erasing a user covers, and all that is kept of them."""

from datetime import datetime
from hashlib import sha256

from msgspec import Struct


class Erasure(Struct, frozen=True):
    """A user's id and their anonymous ids. Those of another unit type are somebody else's.

    `experiment_ids` are all the experiments of these unit types.
    """

    unit_ids: tuple[str, ...]
    unit_types: tuple[str, ...]
    experiment_ids: tuple[str, ...]


class PendingErasure(Struct, frozen=True):
    """An erasure that has begun and is not finished.

    `experiment_ids` are the completed experiments that the user was in, whose results are to be
    computed again. Once the exposures are deleted, nothing else can tell which they were.
    """

    user_id: str
    actor: str
    begun_at: datetime
    experiment_ids: tuple[str, ...] = ()


def mark_of(unit_id: str) -> bytes:
    """Changing this would bring every erased user back."""
    return sha256(f"erased:{unit_id}".encode()).digest()[:16]

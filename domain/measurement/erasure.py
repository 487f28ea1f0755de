"""What erasing a user covers."""

from datetime import datetime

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

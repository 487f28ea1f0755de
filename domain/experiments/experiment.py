"""What an experiment is: the definition that people write, and the record kept of it."""

from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from domain.experiments.conditions import Condition
from domain.experiments.configs import ConfigFormat

Status = Literal["draft", "active", "paused", "completed"]
FlagType = Literal[
    "name", "config", "boolean", "string", "integer", "number", "array", "object", "mixed"
]


class Variant(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    name: str
    id: str = ""
    description: str | None = None
    allocation: Decimal
    enroll: bool = False
    config: Any = None


class Layer(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    range: tuple[Decimal, Decimal]


class Definition(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """An experiment as written. Ids that were left out are empty until it is stored."""

    name: str
    id: str = ""
    description: str | None = None
    unit_type: str = "user"
    status: Status = "draft"
    start_at: datetime | None = None
    end_at: datetime | None = None
    config_format: ConfigFormat = "unified"
    variants: tuple[Variant, ...]
    traffic: Decimal = Decimal(1)
    layer: Layer | None = None
    targeting: tuple[Condition, ...] = ()
    overrides: dict[str, str] = {}
    winner: str | None = None


class Period(Struct, frozen=True):
    """From `since` until the next period, each variant (by id) owned this many buckets."""

    since: datetime
    buckets: dict[str, int]


class Lifetime(Struct, frozen=True):
    """What was noted as the experiment ran, which its present definition cannot tell."""

    status: Status = "draft"
    periods: tuple[Period, ...] = ()
    completed_at: datetime | None = None
    flag_type: FlagType | None = None


class Experiment(Struct, frozen=True):
    definition: Definition
    revision: int
    created_at: datetime
    updated_at: datetime
    lifetime: Lifetime = Lifetime()

    @property
    def id(self) -> str:
        return self.definition.id

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def ended_at(self) -> datetime | None:
        """Events dated later are left out of results."""
        ends = (self.definition.end_at, self.lifetime.completed_at)
        return min((end for end in ends if end), default=None)


class Difference(Struct, frozen=True):
    field: str
    before: Any
    after: Any


class AuditEntry(Struct, frozen=True):
    experiment_id: str
    at: datetime
    actor: str
    action: Literal["created", "updated", "deleted"]
    revision: int
    changes: tuple[Difference, ...]


class Change(Struct, frozen=True):
    """What to store (None deletes the experiment), and the entry to commit with it."""

    experiment: Experiment | None
    entry: AuditEntry

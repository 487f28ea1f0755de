"""What an experiment is: the definition that people write, and the record kept of it.

A field of a definition is declared here alone, with its check. The reader, the API description,
the store and `export` all go by these structs.
"""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Struct

from domain import identifiers, values
from domain.experiments.analysis import Analysis
from domain.experiments.conditions import Condition
from domain.experiments.configs import ConfigFormat
from domain.experiments.rollout import Rollout
from domain.fields import Check, Label, Word, a_list

Status = Literal["draft", "active", "paused", "completed"]
FlagType = Literal[
    "name", "config", "boolean", "string", "integer", "number", "array", "object", "mixed"
]


MAX_VARIANTS = 100
MAX_CONDITIONS = 100
MAX_EXCLUDED = 100_000

Id = Annotated[str, Check(identifiers.uuid)]
Description = Annotated[str | None, Check(values.description)]
Share = Annotated[Decimal, Check(values.share)]
Time = Annotated[datetime | None, Check(values.instant)]


class Variant(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    name: Label
    id: Id = ""
    description: Description = None
    allocation: Share
    enroll: Annotated[bool, Check(values.boolean)] = False
    config: Any = None


class Layer(Struct, frozen=True, forbid_unknown_fields=True):
    name: Label
    range: Annotated[tuple[Decimal, Decimal], Check(values.share_range)]


class Definition(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """An experiment as written. Ids that were left out are empty until it is stored."""

    name: Annotated[str, Check(identifiers.experiment_name)]
    id: Id = ""
    description: Description = None
    unit_type: Word = "user"
    status: Status = "draft"
    start_at: Time = None
    end_at: Time = None
    config_format: ConfigFormat = "unified"
    variants: Annotated[tuple[Variant, ...], Check(a_list(1, MAX_VARIANTS))]
    traffic: Share = Decimal(1)
    layer: Layer | None = None
    targeting: Annotated[tuple[Condition, ...], Check(a_list(0, MAX_CONDITIONS))] = ()
    overrides: dict[str, str] = {}
    winner: Annotated[str | None, Check(identifiers.label)] = None
    excluded: Annotated[tuple[str, ...], Check(a_list(0, MAX_EXCLUDED))] = ()
    analysis: Analysis | None = None
    anonymous: Annotated[bool, Check(values.boolean)] = False
    archived: Annotated[bool, Check(values.boolean)] = False
    rollout: Rollout | None = None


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
    def started_at(self) -> datetime | None:
        """When it left draft, or its `start_at` if that is later."""
        if not self.lifetime.periods:
            return None
        left_draft = self.lifetime.periods[0].since
        return max(left_draft, self.definition.start_at or left_draft)

    @property
    def ran_elsewhere(self) -> bool:
        """Whether it was created as completed."""
        return self.lifetime.status == "completed" and self.lifetime.completed_at is None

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
    why: str | None = None


class Change(Struct, frozen=True):
    """What to store (None deletes the experiment), and the entry to commit with it."""

    experiment: Experiment | None
    entry: AuditEntry

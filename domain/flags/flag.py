"""What a feature flag is: the definition that people write, and the record kept of it."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Struct

from domain import identifiers, values
from domain.experiments.conditions import Condition
from domain.experiments.experiment import MAX_CONDITIONS, Description, Difference
from domain.fields import Check, Word, a_list

MAX_RULES = 50

# Typed SDKs tell the two kinds of number apart. A `number` is always served with a fraction.
FlagValueType = Literal["boolean", "string", "integer", "number", "object"]


class FlagRule(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A rule applies to the units that meet its targeting and are within its share."""

    targeting: Annotated[tuple[Condition, ...], Check(a_list(0, MAX_CONDITIONS))] = ()
    share: Annotated[Decimal | None, Check(values.share)] = None
    value: Any


class FlagDefinition(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A flag as written. The first rule that applies decides, and otherwise the default does."""

    name: Annotated[str, Check(identifiers.experiment_name)]
    description: Description = None
    enabled: Annotated[bool, Check(values.boolean)] = True
    default: Any
    rules: Annotated[tuple[FlagRule, ...], Check(a_list(0, MAX_RULES))] = ()
    unit_type: Word = "user"
    anonymous: Annotated[bool, Check(values.boolean)] = False
    archived: Annotated[bool, Check(values.boolean)] = False


class StoredFlag(Struct, frozen=True):
    """`value_type` is fixed when the flag is created, since apps ask for a flag by its type."""

    definition: FlagDefinition
    value_type: FlagValueType
    revision: int
    created_at: datetime
    updated_at: datetime

    @property
    def name(self) -> str:
        return self.definition.name


class FlagAuditEntry(Struct, frozen=True):
    flag: str
    at: datetime
    actor: str
    action: Literal["created", "updated", "deleted"]
    revision: int
    changes: tuple[Difference, ...]
    why: str | None = None


class FlagChange(Struct, frozen=True):
    """What to store (None deletes the flag), and the entry to commit with it."""

    flag: StoredFlag | None
    entry: FlagAuditEntry

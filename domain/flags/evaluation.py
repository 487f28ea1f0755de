"""Which value a flag has for a unit."""

from collections.abc import Callable
from hashlib import sha256
from math import ceil
from typing import Any, Literal

from msgspec import Raw, Struct

from domain.assignment.bucketing import bucket_of
from domain.assignment.flag_values import flag_value
from domain.assignment.targeting import Context, compile_condition, with_unit
from domain.experiments.allocations import BUCKETS
from domain.flags.flag import StoredFlag
from domain.json_values import encode

# Never `SPLIT`, which tells released clients to send an exposure.
FlagValueReason = Literal["TARGETING_MATCH", "STATIC"]


class FlagValue(Struct, frozen=True):
    """A flag's answer. The value is encoded once, when the flag changes."""

    flag_name: str
    variant: str
    reason: FlagValueReason
    value: Raw


class CompiledRule(Struct, frozen=True):
    """A unit is within the rule's share if its bucket is under `buckets`."""

    targeting: list[Callable[[Context], bool]]
    buckets: int
    answer: FlagValue


class CompiledFlag:
    """One flag, with its targeting and its answers prepared for fast evaluation."""

    def __init__(self, flag: StoredFlag) -> None:
        self.flag = flag
        self.definition = flag.definition
        self.name = flag.name
        self.digest = digest_of(flag)
        self.default = self._answer("default", "STATIC", flag.definition.default)
        self.rules = [
            CompiledRule(
                [compile_condition(condition) for condition in rule.targeting],
                BUCKETS if rule.share is None else ceil(rule.share * BUCKETS),
                self._answer(f"rule_{number}", "TARGETING_MATCH", rule.value),
            )
            for number, rule in enumerate(flag.definition.rules, 1)
        ]
        self._has_targeting = any(rule.targeting for rule in self.rules)

    def bucket_of(self, unit_id: str) -> int:
        """Every rule goes by this one bucket, so a larger share contains a smaller one."""
        return bucket_of(f"flag:{self.name}", unit_id)

    def evaluate(self, unit_id: str, context: Context) -> FlagValue:
        """Return the answer of the first rule that applies, or else the default."""
        if not self.definition.enabled:
            return self.default
        if self._has_targeting:
            context = with_unit(unit_id, context)
        for rule in self.rules:
            for holds in rule.targeting:
                if not holds(context):
                    break
            else:
                if rule.buckets == BUCKETS or self.bucket_of(unit_id) < rule.buckets:
                    return rule.answer
        return self.default

    def _answer(self, variant: str, reason: FlagValueReason, value: Any) -> FlagValue:
        served = flag_value(self.flag.value_type, variant, {"value": value})
        return FlagValue(self.name, variant, reason, Raw(encode(served)))


def digest_of(flag: StoredFlag) -> bytes:
    return sha256(encode((flag.revision, flag.value_type, flag.definition))).digest()

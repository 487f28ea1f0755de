"""What an experiment declares that it is to be judged by."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Struct
from msgspec.structs import force_setattr

from domain import identifiers, values
from domain.errors import Fault
from domain.fields import Check, Fields, Word, a_list, names

MAX_GUARDRAILS = 20

MetricRole = Literal["primary", "guardrail", "secondary"]


class Guardrail(Struct, frozen=True, forbid_unknown_fields=True):
    """`margin` is the relative harm that is tolerated."""

    metric: Word
    margin: Annotated[Decimal, Check(values.share)] = Decimal("0.05")
    pause: Annotated[bool, Check(values.boolean)] = False


class Plan(Struct, frozen=True, forbid_unknown_fields=True):
    units: Annotated[int, Check(values.count)]
    decide_at: Annotated[datetime, Check(values.instant)]


class Analysis(Struct, frozen=True, forbid_unknown_fields=True):
    """Nothing ships before `min_days`. Events count for `follow_up_days` after the end.
    With `one_look`, an experiment that ran elsewhere is judged once, as a textbook test is.
    Only a roll-out may have no `primary`."""

    primary: Annotated[str | None, Check(identifiers.word)] = None
    guardrails: Annotated[tuple[Guardrail, ...], Check(a_list(0, MAX_GUARDRAILS))] = ()
    secondary: Annotated[tuple[str, ...], Check(a_list(0, 50))] = ()
    segments: Annotated[tuple[str, ...], Check(a_list(0, 10))] = ()
    plan: Plan | None = None
    min_days: Annotated[float | None, Check(values.number(0, 365))] = None
    follow_up_days: Annotated[float, Check(values.number(0, 365))] = 0
    one_look: Annotated[bool, Check(values.boolean)] = False

    def __post_init__(self) -> None:
        # A store may give 7 back as 7.0, and the next edit would then seem to change it.
        for name in ("min_days", "follow_up_days"):
            days = getattr(self, name)
            if isinstance(days, float) and days.is_integer():
                force_setattr(self, name, int(days))

    def metrics(self) -> list[tuple[str, MetricRole, str]]:
        """Each with its role, and the field that names it."""
        named: list[tuple[str, MetricRole, str]] = []
        if self.primary:
            named.append((self.primary, "primary", "analysis.primary"))
        for i, guardrail in enumerate(self.guardrails):
            named.append((guardrail.metric, "guardrail", f"analysis.guardrails[{i}].metric"))
        for i, name in enumerate(self.secondary):
            named.append((name, "secondary", f"analysis.secondary[{i}]"))
        return named


def read_analysis(document: object, faults: list[Fault], *, needs_primary: bool) -> Analysis:
    def guardrails(_: object, items: list[Any]) -> tuple[Guardrail, ...]:
        return tuple(
            Fields(Guardrail, item, f"analysis.guardrails[{i}]", faults).finish()
            for i, item in enumerate(items)
        )

    if needs_primary and isinstance(document, dict) and document.get("primary") is None:
        faults.append(Fault("analysis.primary", "required"))
    analysis = Fields(
        Analysis,
        document,
        "analysis",
        faults,
        guardrails=guardrails,
        secondary=names("secondary", identifiers.word),
        segments=names("segments", identifiers.label),
        plan=lambda _, written: Fields(Plan, written, "analysis.plan", faults).finish(),
    ).finish()
    if analysis.one_look and analysis.plan:
        faults.append(
            Fault(
                "analysis.one_look",
                "cannot be combined with a plan, because a plan also analyses the results before "
                "the end",
            )
        )
    roles: dict[str, MetricRole] = {}
    for name, role, field in analysis.metrics():
        if name and name in roles:
            faults.append(
                Fault(field, f"{name!r} is already a {roles[name]} metric of this experiment")
            )
        roles[name] = role
    return analysis

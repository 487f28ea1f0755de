"""What someone who plans an experiment says, and how it is read."""

from decimal import Decimal
from typing import Annotated, Any

from msgspec import Struct

from domain import identifiers, values
from domain.errors import Invalid
from domain.experiments.allocations import sum_to_one
from domain.experiments.analysis import MAX_GUARDRAILS
from domain.experiments.experiment import MAX_VARIANTS
from domain.fields import Check, Fields, Word, a_list
from domain.measurement.metric import Better

Name = Annotated[str | None, Check(identifiers.word)]
Mean = Annotated[float | None, Check(values.number(-1e15, 1e15))]
Size = Annotated[float | None, Check(values.number(1e-9, 1e15))]


def _allocations(written: object) -> tuple[float, ...]:
    shares = tuple(map(values.number(1e-4, 1), a_list(2, MAX_VARIANTS)(written)))
    if not sum_to_one([Decimal(str(share)) for share in shares]):
        raise ValueError("must sum to 1")
    return shares


class GuardrailToPlan(Struct, frozen=True, forbid_unknown_fields=True):
    """Needs `metric`, or else `mean`, with `standard_deviation` unless it is a rate.

    `better` goes with `mean`, since a metric has its own."""

    metric: Name = None
    mean: Mean = None
    standard_deviation: Size = None
    margin: Annotated[float, Check(values.number(1e-4, 1))] = 0.05
    better: Better = "lower"


class PlanRequest(Struct, frozen=True, forbid_unknown_fields=True):
    """Needs `metric`, or else `mean`, with `standard_deviation` unless it is a rate.

    Metrics are measured in the control of the experiment `like`, or else in the last 28 days of
    the events of `unit_type`."""

    lift: Annotated[float, Check(values.number(-1, 1000))]
    mean: Mean = None
    standard_deviation: Size = None
    metric: Name = None
    like: Name = None
    allocations: Annotated[tuple[float, ...], Check(_allocations)] = (0.5, 0.5)
    power: Annotated[float, Check(values.number(0.5, 0.999))] = 0.8
    units_per_day: Size = None
    guardrails: Annotated[tuple[GuardrailToPlan, ...], Check(a_list(0, MAX_GUARDRAILS))] = ()
    unit_type: Word = "user"


def read_plan_request(document: object) -> PlanRequest:
    fields = Fields(PlanRequest, document, "", [], guardrails=_guardrails)
    request = fields.finish()
    if fields.faults:
        raise Invalid(fields.faults)
    if abs(request.lift) < 1e-6:
        fields.refuse("lift", "must not be 0; it is a relative change, so 0.05 means 5%")
    if request.like and not (request.metric or any(each.metric for each in request.guardrails)):
        fields.refuse(
            "metric",
            "is required with like, which only names the experiment to measure the metric in",
        )
    else:
        _check_source(fields, request)
    is_rate = request.mean is not None and request.standard_deviation is None
    if not fields.faults and is_rate and (request.mean or 0) * (1 + request.lift) > 1:
        fields.refuse("lift", "is too large: it would take the rate over 1")
    if fields.faults:
        raise Invalid(fields.faults)
    return request


def _guardrails(parent: Fields[PlanRequest], items: list[Any]) -> tuple[GuardrailToPlan, ...]:
    guardrails = []
    for index, item in enumerate(items):
        earlier_faults = len(parent.faults)
        fields = Fields(GuardrailToPlan, item, f"guardrails[{index}]", parent.faults)
        guardrails.append(guardrail := fields.finish())
        if len(parent.faults) == earlier_faults:
            _check_source(fields, guardrail)
    return tuple(guardrails)


def _check_source(fields: Fields[Any], given: PlanRequest | GuardrailToPlan) -> None:
    """Today's figures come from a metric, or are given, but not both."""
    if given.metric:
        for name in ("mean", "standard_deviation"):
            if getattr(given, name) is not None:
                fields.refuse(
                    name, "cannot be given together with metric, from which it is measured"
                )
    elif given.mean is None:
        fields.refuse("mean", "is required unless metric is given")
    elif abs(given.mean) < 1e-9:
        fields.refuse("mean", "must not be 0, since the lift is relative to it")
    elif given.standard_deviation is None and not 0 < given.mean < 1:
        fields.refuse("standard_deviation", "is required unless mean is a rate between 0 and 1")

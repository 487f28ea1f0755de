from functools import lru_cache
from typing import Annotated, Any

from dishka import FromDishka
from litestar import post
from msgspec import Meta, Struct

from adapters.support import json_reading
from application.assignment.assign import Assign, Unit
from domain import identifiers, json_values
from domain.assignment.entry import ChosenVariant, Served, Skipped
from domain.assignment.explanation import Explanation
from domain.errors import Fault, Invalid
from entrypoints.http.access import check_unit
from entrypoints.http.call import CLIENTS, Call, Reply, Spec, encoded, reply

PATH = "/api/v1/assignments"
MAX_EXPERIMENTS = 100

# The same few names come in every request.
_experiment_name = lru_cache(1024)(identifiers.experiment_name)
_unit_type = lru_cache(64)(identifiers.word)


class ExplainRequest(Struct, kw_only=True, forbid_unknown_fields=True):
    unit_id: str | int
    unit_type: str | None = None
    context: dict[str, Any] | None = None


class AssignmentRequest(ExplainRequest, kw_only=True):
    requested_experiments: Annotated[list[str], Meta(max_length=MAX_EXPERIMENTS)]


class AssignmentReply(Struct):
    assignments: list[Served]
    skipped_experiments: list[Skipped]


def _unit(request: ExplainRequest, default_type: str | None, names: list[str]) -> Unit:
    faults = []
    unit_id, unit_type = "", default_type
    try:
        unit_id = identifiers.unit_id(request.unit_id)
    except ValueError as error:
        faults.append(Fault("unit_id", str(error)))
    if request.unit_type is not None:
        try:
            unit_type = _unit_type(request.unit_type)
        except ValueError as error:
            faults.append(Fault("unit_type", str(error)))
    if request.context and json_values.deeper_than(request.context, json_values.MAX_DEPTH - 1):
        faults.append(Fault("context", json_values.TOO_DEEP))
    for index, name in enumerate(names):
        try:
            _experiment_name(name)
        except ValueError as error:
            faults.append(Fault(f"requested_experiments[{index}]", str(error)))
    if faults:
        raise Invalid(faults)
    return Unit(unit_type, unit_id, request.context or {})


async def answer(assign: Assign, call: Call) -> bytes:
    request = json_reading.decode(call.body, AssignmentRequest)
    unit = _unit(request, "user", request.requested_experiments)
    check_unit(call, unit.id)
    answered = AssignmentReply([], [])
    for decision in await assign(unit, request.requested_experiments):
        if isinstance(decision, ChosenVariant):
            answered.assignments.append(decision.served)
        else:
            answered.skipped_experiments.append(decision)
    return json_values.encode(answered)


@post(PATH, status_code=200, spec=Spec(CLIENTS, AssignmentRequest, AssignmentReply, (429,)))
async def assign_variants(call: FromDishka[Call], assign: FromDishka[Assign]) -> Reply:
    """Give a unit its variant and config in each experiment asked for."""
    return encoded(await answer(assign, call))


@post(
    "/api/v1/experiments/{experiment:str}/explain",
    status_code=200,
    spec=Spec(body=ExplainRequest, reply=Explanation),
)
async def explain_entry(call: FromDishka[Call], assign: FromDishka[Assign]) -> Reply:
    """Say which entry rule decides for a unit, and why. Nothing is stored."""
    unit = _unit(json_reading.decode(call.body, ExplainRequest), None, [])
    return reply(await assign.explain(call.params["experiment"], unit))


ROUTES = [assign_variants, explain_entry]

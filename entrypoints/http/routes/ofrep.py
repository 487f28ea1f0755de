"""The OpenFeature Remote Evaluation Protocol: a flag is an experiment."""

from hashlib import sha256
from typing import Any, Literal

from dishka import FromDishka
from litestar import Response, post
from msgspec import UNSET, Raw, Struct, UnsetType

from adapters.support import json_reading
from application.assignment.assign import Assign, Unit
from domain import identifiers, json_values
from domain.assignment.entry import EntryDecision, Skipped
from domain.errors import Invalid, NotFound
from domain.fields import check_field
from entrypoints.http.access import check_unit, only_unit
from entrypoints.http.call import CLIENTS, Call, Reply, Spec, encoded, reply
from entrypoints.http.errors import OfrepError, OfrepRefusal

FLAGS = "/ofrep/v1/evaluate/flags"

FlagReason = Literal["SPLIT", "TARGETING_MATCH", "STATIC", "DISABLED"]
_REASONS: dict[str, FlagReason] = {
    "split": "SPLIT",
    "override": "TARGETING_MATCH",
    "winner": "STATIC",
}


class EvaluationRequest(Struct, forbid_unknown_fields=True):
    """`context.targetingKey` is the unit id. The other keys are targeting attributes."""

    context: dict[str, Any] | None = None


class Evaluation(Struct):
    """With no value, an SDK gives the default in the caller's own code."""

    key: str
    variant: str
    reason: FlagReason
    metadata: dict[str, str]
    value: Raw | UnsetType = UNSET


class Evaluations(Struct):
    flags: list[Any]


def _unit(call: Call, *, typed: bool) -> Unit:
    try:
        document = json_reading.parse(call.body)
    except Invalid as error:
        raise OfrepRefusal("PARSE_ERROR", str(error)) from None
    try:
        context = json_reading.convert(document, EvaluationRequest).context or {}
        if (key := context.pop("targetingKey", None)) in (None, ""):
            raise OfrepRefusal("TARGETING_KEY_MISSING", "context.targetingKey is required")
        unit_id = check_field("context.targetingKey", identifiers.unit_id, key)
        unit_type = context.get("unit_type") or "user"
        unit_type = check_field("context.unit_type", identifiers.word, unit_type) if typed else None
    except Invalid as error:
        raise OfrepRefusal("INVALID_CONTEXT", str(error)) from None
    check_unit(call, unit_id)
    return Unit(unit_type, unit_id, context)


async def _evaluate(
    assign: Assign, call: Call, unit: Unit, names: list[str]
) -> list[Evaluation | OfrepError]:
    # After one 429, a backend's provider would stop evaluating for all of its users.
    decisions = await assign(unit, names, limited=only_unit(call) is not None)
    return [_evaluation(decision) for decision in decisions]


def _evaluation(decision: EntryDecision) -> Evaluation | OfrepError:
    if isinstance(decision, Skipped):
        return Evaluation(decision.experiment_name, "", "DISABLED", {"reason": decision.reason})
    served = decision.served
    if served.config_error:
        return OfrepError("PARSE_ERROR", served.config_error, served.experiment_name)
    metadata = {"experiment_id": served.experiment_id, "variant_id": served.variant_id}
    reason = _REASONS[decision.rule]
    return Evaluation(
        served.experiment_name, served.variant_name, reason, metadata, decision.flag_value
    )


@post(
    f"{FLAGS}/{{key:str}}",
    status_code=200,
    spec=Spec(CLIENTS, EvaluationRequest, Evaluation, (429,)),
)
async def evaluate_flag(call: FromDishka[Call], assign: FromDishka[Assign]) -> Reply:
    """Evaluate one flag. This assigns, but records no exposure."""
    key = call.params["key"]
    [answer] = await _evaluate(assign, call, _unit(call, typed=False), [key])
    if isinstance(answer, OfrepError):
        return reply(answer, 400)
    if answer.metadata.get("reason") == "not_found":
        raise NotFound(f"there is no flag {key!r}")
    return reply(answer)


@post(
    FLAGS,
    status_code=200,
    spec=Spec(CLIENTS, EvaluationRequest, Evaluations, (304, 429), parameters=("If-None-Match",)),
)
async def evaluate_flags(call: FromDishka[Call], assign: FromDishka[Assign]) -> Reply:
    """Evaluate every serving experiment of one unit type. This assigns, but records no exposure."""
    unit = _unit(call, typed=True)
    body = json_values.encode(
        Evaluations(await _evaluate(assign, call, unit, assign.serving(unit)))
    )
    etag = f'"{sha256(body).hexdigest()[:32]}"'
    if etag in (tag.strip().removeprefix("W/") for tag in call.header(b"if-none-match").split(",")):
        return Response(b"", status_code=304, headers={"etag": etag})
    return encoded(body, headers={"etag": etag})


ROUTES = [evaluate_flag, evaluate_flags]

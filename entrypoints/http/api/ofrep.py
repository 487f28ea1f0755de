"""The OpenFeature Remote Evaluation Protocol: a flag is an experiment."""

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Annotated, Any, Literal, Self

from dishka import FromDishka
from litestar import Controller, post
from litestar.di import NamedDependency
from litestar.params import HeaderParameter, JSONBody, PathParameter
from msgspec import UNSET, Raw, Struct, UnsetType

from adapters.support import json_reading
from application.assignment.assign import Assign
from domain import identifiers, json_values
from domain.assignment.entry import EntryDecision, RequestedUnit, Skipped
from domain.errors import Invalid, NotFound
from domain.fields import check_field
from entrypoints.http.api.description import also
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import clients_and_visitors
from entrypoints.http.transport.errors import OfrepCode, OfrepError, OfrepRefusal
from entrypoints.http.transport.responses import Json

FlagReason = Literal["SPLIT", "TARGETING_MATCH", "STATIC", "DISABLED"]
_REASONS: dict[str, FlagReason] = {
    "split": "SPLIT",
    "override": "TARGETING_MATCH",
    "winner": "STATIC",
}


class EvaluationRequest(Struct, forbid_unknown_fields=True):
    """`context.targetingKey` is the unit id. The other keys are targeting attributes."""

    context: dict[str, Any] | None = None

    @classmethod
    def read(cls, body: bytes) -> Self:
        with _refused_as("PARSE_ERROR"):
            document = json_reading.parse(body)
        with _refused_as("INVALID_CONTEXT"):
            return json_reading.convert(document, cls)


class Evaluation(Struct):
    """A flag's result. If it has no value, the SDK returns the default in the caller's code."""

    key: str
    variant: str
    reason: FlagReason
    metadata: dict[str, str]
    value: Raw | UnsetType = UNSET


class Evaluations(Struct):
    flags: list[Any]


@contextmanager
def _refused_as(code: OfrepCode) -> Iterator[None]:
    try:
        yield
    except Invalid as error:
        raise OfrepRefusal(code, str(error)) from None


def _unit(request: EvaluationRequest, *, typed: bool) -> RequestedUnit:
    context = request.context or {}
    key = context.pop("targetingKey", None)
    if key in (None, ""):
        raise OfrepRefusal("TARGETING_KEY_MISSING", "context.targetingKey is required")
    with _refused_as("INVALID_CONTEXT"):
        unit_id = check_field("context.targetingKey", identifiers.unit_id, key)
        unit_type = context.get("unit_type") or "user"
        unit_type = check_field("context.unit_type", identifiers.word, unit_type) if typed else None
    return RequestedUnit(unit_type, unit_id, context)


async def _evaluate(
    assign: Assign, caller: Caller, unit: RequestedUnit, names: list[str]
) -> list[Evaluation | OfrepError]:
    device = caller.any_device()
    # A backend has no limit: after one 429, its provider would stop evaluating for all its users.
    decisions = await assign(unit, names, device, limited=device is not None)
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


class FlagController(Controller):
    path = "/ofrep/v1/evaluate/flags"
    guards = [clients_and_visitors]

    @post("/{key:str}", status_code=200, responses=also(429, shape=OfrepError))
    async def evaluate_flag(
        self,
        key: Annotated[str, PathParameter(description="An experiment's name")],
        data: JSONBody[EvaluationRequest],
        caller: NamedDependency[Caller],
        assign: FromDishka[Assign],
    ) -> Evaluation:
        """Evaluate one flag. This assigns the unit a variant, but records no exposure."""
        [answer] = await _evaluate(assign, caller, _unit(data, typed=False), [key])
        if isinstance(answer, OfrepError):
            raise OfrepRefusal(answer.error_code, answer.error_details)
        if answer.metadata.get("reason") == "not_found":
            raise NotFound(f"there is no flag {key!r}")
        return answer

    @post(status_code=200, responses=also(304, shape=None) | also(429, shape=OfrepError))
    async def evaluate_flags(
        self,
        data: JSONBody[EvaluationRequest],
        caller: NamedDependency[Caller],
        assign: FromDishka[Assign],
        seen: Annotated[
            str, HeaderParameter(name="If-None-Match", description="The ETag of the previous reply")
        ] = "",
    ) -> Json[Evaluations]:
        """Evaluate every experiment that is being served to a unit type.

        This assigns the unit its variants, but records no exposure.
        """
        unit = _unit(data, typed=True)
        flags = await _evaluate(assign, caller, unit, assign.serving(unit, caller.any_device()))
        body: Any = json_values.encode(Evaluations(flags))
        etag = f'"{sha256(body).hexdigest()[:32]}"'
        if etag in (tag.strip().removeprefix("W/") for tag in seen.split(",")):
            return Json(body[:0], status_code=304, headers={"etag": etag})
        return Json(body, headers={"etag": etag})

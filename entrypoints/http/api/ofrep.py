"""The OpenFeature Remote Evaluation Protocol: a key names a flag or an experiment."""

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Annotated, Any, Literal, Self

from dishka import FromDishka
from litestar import Controller, post
from litestar.di import NamedDependency
from litestar.params import HeaderParameter, JSONBody, PathParameter, QueryParameter
from msgspec import UNSET, Raw, Struct, UnsetType

from adapters.support import json_reading
from application.assignment.assign import Assign
from application.flags.evaluate import EvaluateFlags
from domain import identifiers, json_values
from domain.assignment.entry import EntryDecision, RequestedUnit, Skipped
from domain.errors import Invalid, NotFound, Unavailable
from domain.fields import check_field
from domain.flags.evaluation import FlagValue
from entrypoints.http.api.description import also
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import clients_and_visitors
from entrypoints.http.transport.errors import OfrepCode, OfrepError, OfrepRefusal
from entrypoints.http.transport.responses import Json

PATH = "/ofrep/v1/evaluate/flags"

_PARTIAL = (
    "With true, experiments that need a store that is down get an error each, and the flags are "
    "still served. Otherwise the reply is 503"
)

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
        # The usual body has too few brackets to be nested too deeply, and is read in one step.
        if body.count(b"{") + body.count(b"[") <= json_values.MAX_DEPTH:
            request = json_reading.try_decode(body, cls)
            if request is not None:
                return request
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
    try:  # Without `_refused_as`, which costs as much as evaluating a flag does.
        unit_id = check_field("context.targetingKey", identifiers.unit_id, key)
        unit_type = context.get("unit_type") or "user"
        unit_type = check_field("context.unit_type", identifiers.word, unit_type) if typed else None
    except Invalid as error:
        raise OfrepRefusal("INVALID_CONTEXT", str(error)) from None
    return RequestedUnit(unit_type, unit_id, context)


async def _evaluate(
    assign: Assign, caller: Caller, unit: RequestedUnit, names: list[str]
) -> list[Evaluation | OfrepError]:
    device = caller.any_device()
    # A backend has no limit: after one 429, its provider would stop evaluating for all its users.
    decisions = await assign(unit, names, device, limited=device is not None)
    return [_evaluation(decision) for decision in decisions]


def _evaluation(decision: EntryDecision | FlagValue) -> Evaluation | OfrepError:
    if isinstance(decision, FlagValue):
        return Evaluation(decision.flag_name, decision.variant, decision.reason, {}, decision.value)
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


async def answer(
    key: str, request: EvaluationRequest, caller: Caller, flags: EvaluateFlags, assign: Assign
) -> Evaluation:
    """Evaluate one flag or experiment. The handler below and the fast path both call this."""
    unit, flag = _unit(request, typed=False), flags.find(key)
    if flag:
        evaluation = _evaluation(flags.one(flag, unit, caller.any_device()))
    else:
        [evaluation] = await _evaluate(assign, caller, unit, [key])
    if isinstance(evaluation, OfrepError):
        raise OfrepRefusal(evaluation.error_code, evaluation.error_details)
    if evaluation.metadata.get("reason") == "not_found":
        raise NotFound(f"there is no flag {key!r}")
    return evaluation


class FlagController(Controller):
    path = PATH
    guards = [clients_and_visitors]

    @post("/{key:str}", status_code=200, responses=also(429, shape=OfrepError))
    async def evaluate_flag(
        self,
        key: Annotated[str, PathParameter(description="A flag's or an experiment's name")],
        data: JSONBody[EvaluationRequest],
        caller: NamedDependency[Caller],
        flags: FromDishka[EvaluateFlags],
        assign: FromDishka[Assign],
    ) -> Evaluation:
        """Evaluate one flag or experiment. An experiment assigns, but records no exposure."""
        return await answer(key, data, caller, flags, assign)

    @post(status_code=200, responses=also(304, shape=None) | also(429, shape=OfrepError))
    async def evaluate_flags(
        self,
        data: JSONBody[EvaluationRequest],
        caller: NamedDependency[Caller],
        flags: FromDishka[EvaluateFlags],
        assign: FromDishka[Assign],
        seen: Annotated[
            str, HeaderParameter(name="If-None-Match", description="The ETag of the previous reply")
        ] = "",
        partial: Annotated[bool, QueryParameter(description=_PARTIAL)] = False,
    ) -> Json[Evaluations]:
        """Evaluate every experiment and flag that is being served to a unit type.

        This assigns the unit its variants, but records no exposure.
        """
        unit = _unit(data, typed=True)
        device = caller.any_device()
        names = assign.serving(unit, device)
        try:
            evaluations = await _evaluate(assign, caller, unit, names)
        except Unavailable:
            # Some released clients replace all that they keep with any 200, errors included.
            if not partial:
                raise
            cause = "the experiment cannot be evaluated just now; keep its last variant"
            evaluations = [OfrepError("GENERAL", cause, name) for name in names]
        evaluations += map(_evaluation, flags.all(unit, device))
        body: Any = json_values.encode(Evaluations(evaluations))
        etag = f'"{sha256(body).hexdigest()[:32]}"'
        if etag in (tag.strip().removeprefix("W/") for tag in seen.split(",")):
            return Json(body[:0], status_code=304, headers={"etag": etag})
        return Json(body, headers={"etag": etag})

"""Assign a unit its variants, and explain why it gets them."""

from functools import lru_cache
from typing import Annotated, Any

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.datastructures import CacheControlHeader
from litestar.di import NamedDependency
from litestar.params import JSONBody
from msgspec import Meta, Struct

from application.assignment.answers_version import AnswersVersion
from application.assignment.assign import Assign
from application.assignment.explain_entry import ExplainEntry
from domain import identifiers, json_values
from domain.assignment.entry import ChosenVariant, RequestedUnit, Served, Skipped
from domain.assignment.explanation import Explanation
from domain.errors import Fault, Invalid
from domain.fields import check_each, check_into
from entrypoints.http.api.description import also
from entrypoints.http.api.parameters import ONE_EXPERIMENT, ExperimentKey
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, clients_and_visitors

PATH = "/api/v1/assignments"
MAX_EXPERIMENTS = 100
_NEVER_CACHED = CacheControlHeader(no_store=True)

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


def read_unit(request: ExplainRequest, default_type: str | None, names: list[str]) -> RequestedUnit:
    if request.unit_type is None and not request.context:
        try:  # The usual request is valid, and so needs no list of faults.
            for name in names:
                _experiment_name(name)
            return RequestedUnit(default_type, identifiers.unit_id(request.unit_id), {})
        except ValueError:
            pass
    faults: list[Fault] = []
    unit_id = check_into(faults, "unit_id", identifiers.unit_id, request.unit_id)
    unit_type = default_type
    if request.unit_type is not None:
        unit_type = check_into(faults, "unit_type", _unit_type, request.unit_type)
    if request.context and json_values.deeper_than(request.context, json_values.MAX_DEPTH - 1):
        faults.append(Fault("context", json_values.TOO_DEEP))
    check_each(faults, "requested_experiments", _experiment_name, names)
    if faults or unit_id is None:
        raise Invalid(faults)
    return RequestedUnit(unit_type, unit_id, request.context or {})


async def answer(request: AssignmentRequest, caller: Caller, assign: Assign) -> AssignmentReply:
    """Assign the request's unit. The handler below and the fast path both call this."""
    names = request.requested_experiments
    unit = read_unit(request, "user", names)
    reply = AssignmentReply([], [])
    for decision in await assign(unit, names, caller.any_device()):
        if isinstance(decision, ChosenVariant):
            reply.assignments.append(decision.served)
        else:
            reply.skipped_experiments.append(decision)
    return reply


class Version(Struct):
    version: str


class AssignmentController(Controller):
    @post(PATH, guards=[clients_and_visitors], status_code=200, responses=also(429))
    async def assign_variants(
        self,
        data: JSONBody[AssignmentRequest],
        caller: NamedDependency[Caller],
        assign: FromDishka[Assign],
    ) -> AssignmentReply:
        """Get a unit's variant and config in each requested experiment, assigning it if needed."""
        return await answer(data, caller, assign)

    @get("/api/v1/version", guards=[clients_and_visitors], cache_control=_NEVER_CACHED)
    async def get_version(self, version: FromDishka[AnswersVersion]) -> Version:
        """Return a text that changes with any experiment or flag, and with each erasure."""
        return Version(version())

    @post(f"{ONE_EXPERIMENT}/explain", guards=[admins], status_code=200)
    async def explain_entry(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ExplainRequest],
        explain: FromDishka[ExplainEntry],
    ) -> Explanation:
        """Explain why a unit gets its variant, or gets none. Nothing is stored."""
        return await explain(experiment, read_unit(data, None, []))

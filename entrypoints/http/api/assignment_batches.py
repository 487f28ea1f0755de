"""Assign many units in one request."""

from collections.abc import AsyncIterator, Sequence
from typing import Annotated

from dishka import FromDishka
from litestar import Controller, MediaType, post
from litestar.params import JSONBody
from litestar.response import Stream
from msgspec import Meta, Struct

from application.assignment.assign_many import AssignMany
from domain import identifiers
from domain.assignment.entry import ChosenVariant, EntryDecision, RequestedUnit, Served, Skipped
from domain.errors import MAX_FAULTS, Fault, Invalid
from domain.fields import check_each
from domain.json_values import encode
from entrypoints.http.api.assignments import MAX_EXPERIMENTS, PATH, ExplainRequest, read_unit
from entrypoints.http.api.description import also
from entrypoints.http.auth.guards import backends

MAX_PAIRS = 10_000
_CHUNK_BYTES = 256 * 1024


class BatchUnit(ExplainRequest, kw_only=True):
    pass


class BatchRequest(Struct, forbid_unknown_fields=True):
    units: list[BatchUnit]
    requested_experiments: Annotated[list[str], Meta(max_length=MAX_EXPERIMENTS)]


class UnitAssignments(Struct, gc=False):
    unit_id: str
    assignments: list[Served]
    skipped_experiments: list[Skipped]


class BatchReply(Struct):
    units: list[UnitAssignments]


def _units(request: BatchRequest) -> list[RequestedUnit]:
    names = request.requested_experiments
    pairs = len(request.units) * max(len(set(names)), 1)
    if pairs > MAX_PAIRS:
        error = (
            f"a batch takes at most {MAX_PAIRS:,} pairs of a unit and an experiment, and this one "
            f"has {pairs:,}; send fewer units at a time"
        )
        raise Invalid([Fault("units", error)])
    faults: list[Fault] = []
    check_each(faults, "requested_experiments", identifiers.experiment_name, names)
    units = check_each(faults, "units", _read, request.units, MAX_FAULTS)
    if faults:
        raise Invalid(faults)
    return units


def _read(unit: BatchUnit) -> RequestedUnit:
    return read_unit(unit, "user", [])


async def _encoded(
    units: Sequence[RequestedUnit], answers: Sequence[Sequence[EntryDecision]]
) -> AsyncIterator[bytes]:
    """Encode a `BatchReply` in chunks. It repeats a config for each unit, and so can be huge."""
    chunk = bytearray(b'{"units":[')
    for index, (unit, decisions) in enumerate(zip(units, answers, strict=True)):
        answer = UnitAssignments(unit.id, [], [])
        for decision in decisions:
            if isinstance(decision, ChosenVariant):
                answer.assignments.append(decision.served)
            else:
                answer.skipped_experiments.append(decision)
        chunk += b"," + encode(answer) if index else encode(answer)
        if len(chunk) >= _CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk + b"]}")


class AssignmentBatchController(Controller):
    @post(
        f"{PATH}/batch",
        guards=[backends],
        status_code=200,
        responses=also(200, shape=BatchReply),
        opt={"body_limit_times": 4},
    )
    async def assign_many_units(
        self, data: JSONBody[BatchRequest], assign: FromDishka[AssignMany]
    ) -> Stream:
        """Give each of many units its variants. All are committed before the reply begins."""
        units = _units(data)
        answers = await assign(units, data.requested_experiments)
        return Stream(_encoded(units, answers), media_type=MediaType.JSON)

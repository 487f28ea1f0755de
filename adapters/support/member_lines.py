"""A query's units as lines of text, which one database can write and another read in bulk.

The format is that of PostgreSQL's COPY, which is ClickHouse's TabSeparated too. A line has:

- the unit's number, from 0, its id, the index of its variant in the query, and its period;
- when it entered, and when it was exposed, in microseconds since 1970;
- as JSON, or else null: the text of each of the query's segments, its attributes, its
  anonymous ids, `[name, value, time, from_device, sent_as or ""]` for each of its conversions,
  its baseline ids, and `[id, variant, period, time]` for each of its merged ids.
"""

from collections.abc import AsyncIterator
from itertools import count
from typing import Protocol, runtime_checkable

from msgspec import json

from adapters.support.epoch import microseconds
from domain.ports import AggregateQuery, Cohorts, Member, as_text

_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})


@runtime_checkable
class WritesLines(Protocol):
    """A store with this ability writes the lines itself, which is quicker."""

    def member_lines(
        self, query: AggregateQuery, with_attributes: bool, is_bulk: bool
    ) -> AsyncIterator[bytes]:
        """Give `Cohorts.members` in blocks of whole lines. A bulk read holds up no analysis."""


def blocks_of(
    cohorts: Cohorts, query: AggregateQuery, with_attributes: bool, is_bulk: bool
) -> AsyncIterator[bytes]:
    if isinstance(cohorts, WritesLines):
        return cohorts.member_lines(query, with_attributes, is_bulk)
    numbers = count()
    return (
        "".join(_line(next(numbers), each, query, with_attributes) for each in page).encode()
        async for page in cohorts.members(query)
    )


def _line(number: int, member: Member, query: AggregateQuery, with_attributes: bool) -> str:
    has = member.attributes
    segments = [as_text(has[name]) if name in has else None for name in query.segments]
    conversions = [
        (each.metric, each.value, microseconds(each.occurred_at), from_device, each.sent_as or "")
        for from_device, sent in ((False, member.from_backends), (True, member.from_devices))
        for each in sent
    ]
    variant_index = query.variant_ids.index
    merged = [
        (each.unit_id, variant_index(each.variant_id), each.period, microseconds(each.exposed_at))
        for each in member.merged_ids
    ]
    documents = (
        segments,
        with_attributes and has,
        member.anonymous_ids,
        conversions,
        member.baseline_ids,
        merged,
    )
    cells = (
        number,
        member.unit_id.translate(_ESCAPES),
        variant_index(member.variant_id),
        member.period,
        microseconds(member.entered_at),
        microseconds(member.exposed_at),
        *(json.encode(each).decode().translate(_ESCAPES) if each else r"\N" for each in documents),
    )
    return "\t".join(map(str, cells)) + "\n"

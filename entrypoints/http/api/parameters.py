"""Parameters that routes share. `requests.take_in` decodes and checks a path's, by their names."""

import re
from typing import Annotated

from litestar.params import HeaderParameter, PathParameter, QueryParameter

from domain.identifiers import MAX_ID_LENGTH, NAME_PATTERN

ONE_EXPERIMENT = "/api/v1/experiments/{experiment:str}"
PAGE_SIZE = 1000

ExperimentKey = Annotated[
    str, PathParameter(description="An experiment's name or id", pattern=f"^{NAME_PATTERN}$")
]
UserId = Annotated[
    str,
    PathParameter(
        description="The user's id, percent-encoded (including any `/`)",
        min_length=1,
        max_length=MAX_ID_LENGTH,
    ),
]
IfMatch = Annotated[
    str,
    HeaderParameter(
        name="If-Match",
        description="The revision that you last read. If there is a later one, the reply is 412",
    ),
]
PageSize = Annotated[
    int,
    QueryParameter(ge=1, le=PAGE_SIZE, description="The most entries to return in one page"),
]
Archived = Annotated[bool, QueryParameter(description="Whether to include those that are archived")]
Cursor = Annotated[str, QueryParameter(description="The `next_cursor` of the previous page")]


def revisions_in(if_match: str) -> list[int] | None:
    """List the revisions that If-Match allows, whose tags may be weak or have no quotes."""
    if if_match.strip() in ("", "*"):
        return None
    matches = (re.fullmatch(r'(W/)?"?([0-9]{1,18})"?', tag.strip()) for tag in if_match.split(","))
    return [int(match[2]) for match in matches if match]

"""Parameters of a path. `requests.take_in` decodes and checks them, by their names."""

from typing import Annotated

from litestar.params import PathParameter

from domain.identifiers import MAX_ID_LENGTH, NAME_PATTERN

ONE_EXPERIMENT = "/api/v1/experiments/{experiment:str}"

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

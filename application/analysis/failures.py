"""How an analysis that nobody waits for reports its failure."""

import logging

from domain.errors import SortitionError
from domain.ports import Experiment

log = logging.getLogger(__name__)


def log_failure(experiment: Experiment, error: Exception) -> None:
    """Log the cause, with a traceback only if the error was not foreseen."""
    log.error(
        "an analysis failed",
        extra={"experiment_id": experiment.id, "cause": str(error)},
        exc_info=None if isinstance(error, SortitionError) else error,
    )

"""A roll-out goes to its next step, or finishes, when a fresh analysis says that it may."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from application.analysis.record_completions import RecordCompletions
from application.experiments.definitions import Definitions
from domain.analysis.rollout import Move
from domain.analysis.schedule import may_act_on
from domain.errors import Stale
from domain.experiments.experiment import Change, Experiment
from domain.experiments.rollout import ROLLOUT_ACTOR
from domain.measurement.editing import MetricEditor

log = logging.getLogger(__name__)


class AdvanceRollout:
    """Make a roll-out's move as one audited edit, unless the analysis behind it is out of date.

    The edit names the revision that was analysed, so of several workers only one can make it.
    """

    def __init__(self, definitions: Definitions, record_completions: RecordCompletions) -> None:
        self._definitions = definitions
        self._record_completions = record_completions

    async def __call__(self, experiment: Experiment, move: Move, computed_at: datetime) -> None:
        def decide(editor: MetricEditor) -> Sequence[Change]:
            experiments = editor.experiments()
            if not may_act_on(experiment, editor.stored, computed_at, experiments.now):
                return []
            return experiments.patch(experiment.id, move.fields, [experiment.revision])

        # If someone has edited it meanwhile, the next analysis judges what they made.
        with suppress(Stale):
            made = await self._definitions.edit_with_metrics(ROLLOUT_ACTOR, decide, move.why)
            if made:
                log.info(
                    "a roll-out moved on", extra={"experiment_id": experiment.id, "cause": move.why}
                )
                await self._record_completions([each for each in made if isinstance(each, Change)])

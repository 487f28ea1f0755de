"""How an edit treats the fields that a roll-out sets by itself."""

from datetime import datetime
from typing import Any

from msgspec.structs import replace

from domain.experiments.experiment import Definition, Experiment


def at_first_step(definition: Definition, current: Experiment | None, now: datetime) -> Definition:
    """Set the traffic of a new roll-out, or of one whose first step changes before it starts."""
    first = definition.rollout.steps[:1] if definition.rollout else ()
    if current:
        stored, started_at = current.definition, current.started_at
        had = stored.rollout.steps[:1] if stored.rollout else ()
        is_new = (started_at is None or now < started_at) and had != first
    else:
        is_new = definition.status != "completed"
    return replace(definition, traffic=first[0]) if first and is_new else definition


def keeping_progress(document: Any, stored: Definition) -> tuple[Any, str | None]:
    """Keep a file from undoing the steps or the finish of a roll-out. Also give a note on that."""
    with_traffic = document | {"traffic": stored.traffic}
    if document.get("rollout") is None:
        # The default would let everyone in at once.
        if stored.rollout and stored.status != "draft" and document.get("traffic") is None:
            note = f"no longer a roll-out; add traffic: {stored.traffic} to the file to keep that"
            return with_traffic, note
        return document, None
    if not (stored.rollout and stored.status == "completed"):
        return with_traffic, None
    if document.get("status") in ("active", "paused"):
        finished = {"status": "completed", "winner": stored.winner}
        return with_traffic | finished, "left completed, because its roll-out is over"
    return {"winner": stored.winner} | with_traffic, None

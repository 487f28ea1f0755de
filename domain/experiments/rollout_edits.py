"""How an edit treats the fields that a roll-out sets by itself."""

from typing import Any

from msgspec.structs import replace

from domain.experiments.experiment import Definition, Experiment


def at_first_step(definition: Definition, current: Experiment | None) -> Definition:
    """Set the traffic of a new roll-out, or of a draft that is given another first step."""
    first = definition.rollout.steps[:1] if definition.rollout else ()
    if current:
        stored = current.definition
        had = stored.rollout.steps[:1] if stored.rollout else ()
        is_new = stored.status == "draft" and had != first
    else:
        is_new = definition.status != "completed"
    return replace(definition, traffic=first[0]) if first and is_new else definition


def keeping_progress(document: Any, stored: Definition) -> tuple[Any, str | None]:
    """Keep a file from undoing the steps or the finish of a roll-out. Also give a note on that."""
    if document.get("rollout") is None:
        return document, None
    document = document | {"traffic": stored.traffic}
    if stored.rollout and stored.status == "completed" and document.get("status") == "active":
        finished = {"status": "completed", "winner": stored.winner}
        return document | finished, "left completed, because its roll-out is over"
    return document, None

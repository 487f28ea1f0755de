"""The part of a form that says how many units and weeks an experiment needs."""

from collections.abc import Sequence
from decimal import Decimal

from application.analysis.analyse import Analyse
from domain.analysis.planning import Planned
from domain.errors import Invalid
from domain.experiments.experiment import Experiment
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form

EARLIER_SHOWN = 50


def earlier_ones(experiments: Sequence[Experiment]) -> list[str]:
    """The latest that could supply today's figures."""
    launched = [each for each in experiments if each.definition.status != "draft"]
    launched.sort(key=lambda each: each.created_at, reverse=True)
    return [each.name for each in launched[:EARLIER_SHOWN]]


async def plan(
    form: Form, analyse: Analyse, metric_input: str, shares: Sequence[Decimal | None]
) -> Planned | None:
    """None if the form has faults, which it then holds."""
    rate, mean = form.read("planner.rate", _rate), form.read("planner.mean", typed.number)
    request: dict[str, object] = {
        "lift": form.read("planner.lift", _lift),
        "units_per_day": form.read("planner.units_per_day", typed.number),
        "allocations": [share for share in shares if share],
    }
    ways = [name for name in ("rate", "mean", "like") if form[f"planner.{name}"].strip()]
    if len(ways) != 1:
        form.faults["planner.today"] = "fill in one of the three, and leave the others empty"
    elif ways == ["like"]:
        request |= {"like": form["planner.like"], "metric": form[metric_input] or None}
    elif ways == ["rate"]:
        request["mean"] = rate
    else:
        spread = form.read("planner.standard_deviation", typed.number)
        request |= {"mean": mean, "standard_deviation": spread}
        if spread is None:
            form.faults.setdefault("planner.standard_deviation", "required with an average")
    if request["lift"] is None:
        form.faults.setdefault("planner.lift", "required")
    if form.faults:
        return None
    try:
        return await analyse.plan(request, form[metric_input])
    except Invalid as error:
        for fault in error.faults:
            if fault.field == "metric":
                form.faults[metric_input] = "choose one, to plan from an earlier experiment"
            elif fault.field == "allocations":
                form.faults["variants"] = (
                    "a plan needs two variants, and shares that add up to 100%"
                )
            else:
                form.faults[f"planner.{fault.field}"] = fault.error
        return None


def _rate(text: str) -> Decimal:
    if not 0 < (rate := typed.percent(text)) < 1:
        raise ValueError("must be above 0 and under 100")
    return rate


def _lift(text: str) -> Decimal:
    if not (-1 <= (lift := typed.percent(text)) <= 1000 and abs(lift) >= 1e-6):
        raise ValueError("must be a change such as 5, and not 0")
    return lift

"""The part of a form that says how many units and weeks an experiment needs."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec import Struct

from application.analysis.plan_experiment import PlanExperiment
from domain.analysis.planning import Planned
from domain.errors import Fault, Invalid
from domain.experiments.experiment import Experiment
from domain.measurement.library import Library
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form

EARLIER_SHOWN = 50
_NOT_FOR_A_QUANTILE = "a sample size is calculated for a rate or a mean, and not for a quantile"


class ShownPlan(Struct, frozen=True):
    """`left_out` has a sentence for each guardrail that could not be planned for."""

    plan: Planned
    left_out: list[str]


def earlier_ones(experiments: Sequence[Experiment]) -> list[str]:
    """The latest that could supply today's figures."""
    launched = [each for each in experiments if each.definition.status != "draft"]
    launched.sort(key=lambda each: each.created_at, reverse=True)
    return [each.name for each in launched[:EARLIER_SHOWN]]


async def plan(
    form: Form,
    plan_experiment: PlanExperiment,
    library: Library,
    metric_input: str,
    shares: Sequence[Decimal | None],
    guardrails: Sequence[dict[str, object]],
) -> ShownPlan | None:
    """None if the form has faults, which it then holds."""
    quantiles = [name for name, metric in library.items() if metric.kind == "quantile"]
    if form[metric_input] in quantiles:
        form.faults[metric_input] = (
            f"{_NOT_FOR_A_QUANTILE}. Run the experiment without a plan, as its results are valid "
            "whenever you look. Or plan for a rate, such as the share of users with a slow request"
        )
        return None
    request = _request(form, metric_input) | {
        "allocations": [share for share in shares if share],
        "unit_type": form["unit_type"].strip() or None,
    }
    if form.faults:
        return None
    left_out = {
        index: f"The guardrail {each['metric']} is not in this plan, because "
        f"{_NOT_FOR_A_QUANTILE}. It must still be shown within its margin, which may take longer."
        for index, each in enumerate(guardrails)
        if each.get("metric") in quantiles
    }
    while True:
        kept = [index for index in range(len(guardrails)) if index not in left_out]
        request["guardrails"] = [guardrails[index] for index in kept]
        try:
            planned = await plan_experiment(request, form[metric_input])
        except Invalid as error:
            # A guardrail that cannot be planned for must not hide what the rest needs.
            refused = {
                index: _why_left_out(guardrails[index], fault)
                for position, index in enumerate(kept)
                for fault in error.faults
                if fault.field.startswith(f"guardrails[{position}].")
            }
            if not refused:
                for fault in error.faults:
                    _place(form, fault)
                return None
            left_out |= refused
        else:
            return ShownPlan(planned, list(left_out.values()))


def _why_left_out(guardrail: dict[str, object], fault: Fault) -> str:
    name = f"The guardrail {guardrail.get('metric', '')}".strip()
    cause = fault.error.removesuffix("; give its mean")
    return f"{name} is not in this plan, because its {fault.field.partition('.')[2]} {cause}."


def _request(form: Form, metric_input: str) -> dict[str, object]:
    rate, mean = form.read("planner.rate", _rate), form.read("planner.mean", typed.number)
    request: dict[str, object] = {
        "lift": form.read("planner.lift", _lift),
        "units_per_day": form.read("planner.units_per_day", typed.number),
    }
    ways = [name for name in ("rate", "mean", "like") if form[f"planner.{name}"].strip()]
    if len(ways) > 1 or not (ways or form[metric_input]):
        form.faults["planner.today"] = "give exactly one of an earlier experiment, a rate or a mean"
    elif ways == ["rate"]:
        request["mean"] = rate
    elif ways == ["mean"]:
        spread = form.read("planner.standard_deviation", typed.number)
        request |= {"mean": mean, "standard_deviation": spread}
        if spread is None:
            form.faults.setdefault("planner.standard_deviation", "required with a mean")
    elif form[metric_input]:
        request |= {"like": form["planner.like"] or None, "metric": form[metric_input]}
    else:
        form.faults[metric_input] = "choose one, to plan from an earlier experiment"
    if request["lift"] is None:
        form.faults.setdefault("planner.lift", "required")
    return request


def _place(form: Form, fault: Fault) -> None:
    if fault.field == "metric":
        form.faults["planner.today"] = f"the primary metric {fault.error}"
    elif fault.field == "allocations":
        form.faults["variants"] = "a plan needs two variants, and allocations that add up to 100%"
    elif fault.field == "unit_type":
        form.faults["unit_type"] = fault.error
    else:
        form.faults[f"planner.{fault.field}"] = fault.error


def guardrail_of(form: Form, row: str) -> list[dict[str, object]]:
    """The guardrail in a row of the form, by its metric or else its rate, if the row has one."""
    rate, metric = form.read(f"{row}.rate", _rate), form[f"{row}.metric"]
    margin = {"margin": form.read(f"{row}.margin", typed.share)}
    return [margin | ({"mean": rate} if rate else {"metric": metric})] if rate or metric else []


def _rate(text: str) -> Decimal:
    rate = typed.percent(text)
    if not 0 < rate < 1:
        raise ValueError("must be above 0 and under 100")
    return rate


def _lift(text: str) -> Decimal:
    lift = typed.percent(text)
    if not (-1 <= lift <= 1000 and abs(lift) >= 1e-6):
        raise ValueError("must be a lift such as 5, and not 0")
    return lift

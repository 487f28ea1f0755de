from decimal import Decimal

from dishka import FromDishka
from litestar import Controller, get
from litestar.response import Template

from application.analysis.plan_experiment import PlanExperiment
from application.experiments.manage import ManageExperiments
from application.measurement.manage_metrics import ManageMetrics
from domain.experiments.experiment import MAX_VARIANTS
from entrypoints.http.auth.guards import signed_in_readers
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import planner, typed
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.rendering import page
from entrypoints.http.transport.requests import Request


def _even_split(text: str) -> list[Decimal]:
    count = typed.number(text)
    if count not in range(2, MAX_VARIANTS + 1):
        raise ValueError(f"must be a whole number from 2 to {MAX_VARIANTS}")
    return [1 / count] * int(count)


class PlanPage(Controller):
    @get("/dashboard/plan", guards=[signed_in_readers])
    async def plan_page(
        self,
        request: Request,
        plan: FromDishka[PlanExperiment],
        experiments: FromDishka[ManageExperiments],
        metrics: FromDishka[ManageMetrics],
    ) -> Template:
        """How many units and weeks an experiment would need."""
        form, planned = (
            Form((), {"variants": "2", "guardrail.margin": "5", **request.query_params}),
            None,
        )
        library = await metrics.library()
        if form["action"] == "plan":
            shares = form.read("variants", _even_split) or []
            guardrails = planner.guardrail_of(form, "guardrail")
            planned = await planner.plan(form, plan, library, "metric", shares, guardrails)
            form.focus = "planned"
        return page(
            "plan.html",
            400 if form.faults else 200,
            form=form,
            planned=planned,
            metrics=labels.titles(library.values()),
            earlier=planner.earlier_ones(await experiments.all()),
        )

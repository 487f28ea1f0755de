"""Create, copy and edit an experiment. Every button sends the form, and gets it back whole."""

from datetime import datetime, timedelta
from typing import Annotated, Any

from dishka import FromDishka
from litestar import Controller, Response, get, post
from litestar.params import QueryParameter
from litestar.response import Template

from application.analysis.plan_experiment import PlanExperiment
from application.analysis.show_results import ShowResults
from application.experiments.manage import ManageExperiments
from application.measurement.manage_metrics import ManageMetrics
from domain.errors import Fault, Refused, Stale, Unavailable
from domain.experiments.editing import named
from domain.experiments.experiment import Definition, Experiment
from domain.json_values import plain
from domain.ports import Clock
from entrypoints.http.api.description import also
from entrypoints.http.api.parameters import ExperimentKey
from entrypoints.http.auth.guards import signed_in
from entrypoints.http.dashboard import changes, labels
from entrypoints.http.dashboard.editing import experiment_form, planner, typed
from entrypoints.http.dashboard.editing.experiment_form import SECTIONS, fields_of, form_of
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.forms import LARGE_FORM
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

NEW = "/dashboard/new"
EDIT = "/dashboard/experiments/{experiment:str}/edit"

Source = Annotated[str, QueryParameter(name="copy", description="The experiment to copy")]


class ExperimentForms:
    """`current` is None while the experiment is new."""

    def __init__(
        self,
        manage: ManageExperiments,
        metrics: ManageMetrics,
        plan: PlanExperiment,
        results: ShowResults,
        clock: Clock,
    ) -> None:
        self.manage = manage
        self._metrics = metrics
        self._plan_experiment = plan
        self._results = results
        self._clock = clock

    async def start_of(self, source: str) -> Definition:
        if not source:
            return experiment_form.BLANK
        known = await self.manage.all()
        names = {each.name for each in known}
        return experiment_form.copy_of(named(known, source).definition, names.__contains__)

    async def show(
        self, form: Form, current: Experiment | None, status: int = 200, **more: Any
    ) -> Template:
        return page(
            "editor.html",
            400 if form.faults and status == 200 else status,
            **{"planned": None, "review": None, "theirs": None, "problem": None} | more,
            form=form,
            current=current,
            metrics=labels.titles((await self._metrics.library()).values()),
            earlier=planner.earlier_ones(await self.manage.all()),
        )

    async def submit(
        self, request: Request, start: Definition, current: Experiment | None
    ) -> Response[Any]:
        form, is_draft = Form(SECTIONS, await request.form()), start.status == "draft"
        if experiment_form.arrange(form, form["action"], is_draft=is_draft):
            return await self.show(form, current)
        try:
            # Enter, pressed in the planner, must not save a draft that has no plan yet.
            is_planning = form["planner.lift"].strip() and not form["analysis.plan.units"].strip()
            if form["action"] == "plan" or (is_planning and is_draft):
                return await self.show(form, current, planned=await self._plan(form))
            experiment_form.drop_empty_rows(form)
            if current:
                return await self._update(request, form, current)
            return await self._create(request, form, start)
        except Refused as error:
            form.place(map(_at_its_input, error.faults))
            return await self.show(form, current)
        except Stale:
            return await self._caught_up(form, await self.manage.get(start.id))
        except Unavailable as error:
            return await self.show(form, current, 503, problem=str(error))

    async def _create(self, request: Request, form: Form, start: Definition) -> Response[Any]:
        document = _as_new(start) | fields_of(form, form.shown(), start)
        await self.manage.preview(lambda editor: editor.create(document))
        if form.faults:
            return await self.show(form, None)
        created = await self.manage.create(request.user.name, document)
        return see_other(request, f"/dashboard/experiments/{created.id}")

    async def _update(self, request: Request, form: Form, current: Experiment) -> Response[Any]:
        if form.seen_revision != current.revision:
            return await self._caught_up(form, current)
        edit = current.id, fields_of(form, form.changed(), current.definition), [current.revision]
        made = await self.manage.preview(lambda editor: editor.patch(*edit))
        if form.faults:
            return await self.show(form, current)
        reviewed = f"confirm {current.revision} {form.digest()}"
        if made and current.definition.status != "draft" and form["action"] != reviewed:
            after = made[0].experiment or current
            results = (await self._results.latest_of([current])).get(current.id)
            review = {
                "changes": changes.describe(made[0].entry.changes, after.definition),
                "units": results and sum(results.srm.observed),
                "action": reviewed,
            }
            return await self.show(form, current, review=review)
        await self.manage.patch(request.user.name, *edit)
        return see_other(request, f"/dashboard/experiments/{current.id}")

    async def _caught_up(self, form: Form, current: Experiment) -> Template:
        """Nothing is saved until the person has seen what someone else did meanwhile."""
        since, entries = form.seen_revision, await self.manage.audit(current.id)
        clashes = form.catch_up(form_of(current.definition, current.revision))
        theirs = {"entries": [e for e in entries if e.revision > since], "clashes": clashes}
        return await self.show(form, current, 412, theirs=theirs)

    async def _plan(self, form: Form) -> planner.ShownPlan | None:
        shares = [form.read(f"{row}.allocation", typed.share) for row in form.rows("variants")]
        start = form.read("start_at", typed.time)
        min_days = int(form.read("analysis.min_days", typed.number) or 0)
        rows = form.rows("analysis.guardrails")
        guardrails = [each for row in rows for each in planner.guardrail_of(form, row)]
        library = await self._metrics.library()
        shown = await planner.plan(
            form, self._plan_experiment, library, "analysis.primary", shares, guardrails
        )
        if shown:
            form.values["analysis.plan.units"], form.focus = str(shown.plan.units), "planned"
            if shown.plan.days:
                # The launch comes later than this, and the date cannot be changed after it.
                days = max(shown.plan.days, min(min_days, 365) + 1)
                end = _days_after(max(filter(None, (start, self._clock.now()))), days)
                form.values["analysis.plan.decide_at"] = typed.show_time(end)
        return shown


def _days_after(start: datetime, days: int) -> datetime | None:
    try:
        return start + timedelta(days)
    except OverflowError:
        return None


def _as_new(start: Definition) -> dict[str, Any]:
    document: dict[str, Any] = plain(start) | {"id": None}
    return document | {"variants": [variant | {"id": None} for variant in document["variants"]]}


def _at_its_input(fault: Fault) -> Fault:
    if fault.field.startswith("overrides"):
        return Fault("variants", f"the overrides {fault.error}")
    if fault.field.startswith("analysis.secondary["):
        return Fault(f"{fault.field}.metric", fault.error)
    return fault


class EditorPages(Controller):
    guards = [signed_in]

    @get(NEW, responses=also(404, shape=str))
    async def new_experiment_page(
        self, forms: FromDishka[ExperimentForms], source: Source = ""
    ) -> Template:
        """The form for a new experiment, or for a copy."""
        return await forms.show(form_of(await forms.start_of(source)), None)

    @post(NEW, **LARGE_FORM)
    async def submit_new_experiment(
        self, request: Request, forms: FromDishka[ExperimentForms], source: Source = ""
    ) -> Response[Any]:
        """Create it as a draft."""
        return await forms.submit(request, await forms.start_of(source), None)

    @get(EDIT)
    async def edit_experiment_page(
        self, experiment: ExperimentKey, forms: FromDishka[ExperimentForms]
    ) -> Template:
        """The form for an experiment."""
        current = await forms.manage.get(experiment)
        return await forms.show(form_of(current.definition, current.revision), current)

    @post(EDIT, **LARGE_FORM)
    async def submit_experiment(
        self, request: Request, experiment: ExperimentKey, forms: FromDishka[ExperimentForms]
    ) -> Response[Any]:
        """Save it. Once it is launched, the change is shown first."""
        current = await forms.manage.get(experiment)
        return await forms.submit(request, current.definition, current)

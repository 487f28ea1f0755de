"""The library of metrics, and their editor."""

from difflib import get_close_matches
from typing import Any

from dishka import FromDishka
from litestar import Controller, Response, get, post
from litestar.response import Template

from application.experiments.manage import ManageExperiments
from application.measurement.event_names import NAMES_LISTED, EventNames
from application.measurement.manage_metrics import ManageMetrics
from domain.errors import Fault, Refused, Stale, Unavailable
from domain.measurement.library import reached_from
from domain.measurement.metric import StoredMetric
from domain.ports import EventName
from entrypoints.http.api.metrics import Name
from entrypoints.http.auth.guards import signed_in, signed_in_readers
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import metric_form
from entrypoints.http.dashboard.editing.form import Form
from entrypoints.http.dashboard.editing.metric_form import BLANK, SECTIONS, fields_of, form_of
from entrypoints.http.dashboard.forms import LARGE_FORM
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

ALL = "/dashboard/metrics"
ONE = ALL + "/{name:str}"
NEW = "/dashboard/new-metric"


def warning_for(event: str | None, seen: list[EventName] | None) -> str | None:
    names = [each.name for each in seen or ()]
    if not event or seen is None or event in names:
        return None
    among = f" among the {NAMES_LISTED:,} listed" if len(names) == NAMES_LISTED else " yet"
    close = [name for name in names if name.casefold() == event.casefold()]
    close = close or get_close_matches(event, names, n=1)
    advice = f"Did you mean {close[0]}?" if close else "Check the name, or have the app track it."
    return f"No event named {event} has been seen{among}. {advice}"


class MetricForms:
    """`current` is None while the metric is new."""

    def __init__(
        self, manage: ManageMetrics, experiments: ManageExperiments, names: EventNames
    ) -> None:
        self.manage = manage
        self._experiments = experiments
        self._names = names

    async def users(self) -> dict[str, list[Any]]:
        """By metric, the experiments that name it, or one that is made of it."""
        users: dict[str, list[Any]] = {}
        library = await self.manage.library()
        for experiment in await self._experiments.all():
            analysis = experiment.definition.analysis
            named = [name for name, _, _ in analysis.metrics()] if analysis else []
            for used in {each for name in named for each in reached_from(name, library)}:
                users.setdefault(used, []).append(experiment)
        return users

    async def show(
        self, form: Form, current: StoredMetric | None, status: int = 200, **more: Any
    ) -> Template:
        name, seen = current.definition.name if current else "", await self._names.at_hand()
        others = [m for m in (await self.manage.library()).values() if m.name != name]
        return page(
            "metric.html",
            400 if form.faults and status == 200 else status,
            **{"theirs": None, "problem": None, "review": None} | more,
            form=form,
            current=current,
            others=labels.titles(other for other in others if other.kind != "quantile"),
            seen=seen or [],
            warning=form["kind"] != "ratio" and warning_for(form["event"].strip(), seen),
            subtract_warning=warning_for(form["subtract"].strip(), seen),
            users=(await self.users()).get(name, []),
            audit=await self.manage.audit(name) if current else [],
        )

    async def submit(self, request: Request, current: StoredMetric | None) -> Response[Any]:
        form = Form(SECTIONS, await request.form())
        if form.arrange(form["action"], metric_form.BLANK_ROWS):
            return await self.show(form, current)
        metric_form.drop_empty_rows(form)
        try:
            if current is None:
                document = fields_of(form, SECTIONS, BLANK)
                if document and not form.faults:
                    await self.manage.create(request.user.name, document)
            elif form["action"] == "delete":
                await self.manage.delete(
                    request.user.name, current.definition.name, form.seen_revision
                )
            elif review := await self._update(request, form, current):
                return await self.show(form, current, review=review)
        except Refused as error:
            is_deletion = form["action"] == "delete"
            form.place(
                Fault("body", f"it {f.error}") if is_deletion else metric_form.at_input(form, f)
                for f in error.faults
            )
        except Stale:
            assert current
            return await self._caught_up(form, await self.manage.get(current.definition.name))
        except Unavailable as error:
            return await self.show(form, current, 503, problem=str(error))
        return await self.show(form, current) if form.faults else see_other(request, ALL)

    async def _update(
        self, request: Request, form: Form, current: StoredMetric
    ) -> dict[str, Any] | None:
        """What has to be confirmed first, if experiments that are launched go by this metric."""
        name, fields = current.definition.name, fields_of(form, form.changed(), current.definition)
        edit = name, fields, form.seen_revision
        differences, affected = await self.manage.preview(*edit)
        if form.faults:
            return None
        reviewed = f"confirm {current.revision} {form.digest()}"
        changes_results = any(each.field not in ("title", "unit") for each in differences)
        if changes_results and affected and form["action"] != reviewed:
            return {"changes": differences, "experiments": affected, "action": reviewed}
        await self.manage.patch(request.user.name, *edit)
        return None

    async def _caught_up(self, form: Form, current: StoredMetric) -> Template:
        since, entries = form.seen_revision, await self.manage.audit(current.definition.name)
        later = [e for e in entries if e.revision > since and e.at >= current.created_at]
        clashes = form.catch_up(form_of(current.definition, current.revision))
        return await self.show(form, current, 412, theirs={"entries": later, "clashes": clashes})


class MetricPages(Controller):
    @get(ALL, guards=[signed_in_readers])
    async def metrics_page(
        self, forms: FromDishka[MetricForms], names: FromDishka[EventNames]
    ) -> Template:
        """The library of metrics."""
        library, seen = await forms.manage.library(), await names.at_hand()
        rows = [(m, [warning_for(event, seen) for event in m.events]) for m in library.values()]
        return page("metrics.html", rows=rows, users=await forms.users())

    @get(NEW, guards=[signed_in])
    async def new_metric_page(self, forms: FromDishka[MetricForms]) -> Template:
        """The form for a new metric."""
        return await forms.show(form_of(BLANK), None)

    @post(NEW, guards=[signed_in], **LARGE_FORM)
    async def submit_new_metric(
        self, request: Request, forms: FromDishka[MetricForms]
    ) -> Response[Any]:
        """Create it."""
        return await forms.submit(request, None)

    @get(ONE, guards=[signed_in_readers])
    async def metric_page(self, name: Name, forms: FromDishka[MetricForms]) -> Template:
        """One metric, in its form, with its history."""
        current = await forms.manage.get(name)
        return await forms.show(form_of(current.definition, current.revision), current)

    @post(ONE, guards=[signed_in], **LARGE_FORM)
    async def submit_metric(
        self, request: Request, name: Name, forms: FromDishka[MetricForms]
    ) -> Response[Any]:
        """Save or delete it."""
        return await forms.submit(request, await forms.manage.get(name))

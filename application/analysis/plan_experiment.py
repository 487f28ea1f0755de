"""Plan an experiment from given figures, from an earlier experiment, or from recent events."""

from collections.abc import Sequence
from datetime import timedelta
from math import ceil

from msgspec.structs import replace

from application.analysis.prepare_analysis import PrepareAnalysis
from application.experiments.definitions import Definitions
from application.measurement.manage_metrics import ManageMetrics
from domain.analysis import planning
from domain.analysis.moments import Moments, merged
from domain.analysis.plan_request import PlanRequest, read_plan_request
from domain.analysis.query import measure_of
from domain.errors import Fault, Invalid, NotFound
from domain.measurement.library import Library
from domain.ports import (
    ActiveUnits,
    AggregateQuery,
    Analysis,
    Clock,
    ExposureScope,
    ExtendedMetrics,
    Figure,
    Measure,
    TrackedEvents,
)

RECENT = timedelta(days=28)
# The recently active units are in no experiment, so this stands for its id and their variant's.
_NO_ID = "00000000-0000-0000-0000-000000000000"
_IS_A_QUANTILE = (
    "is a quantile, and only a mean can be planned for; leave it out, or give as mean the share "
    "of units that have an event over today's quantile"
)


class PlanExperiment:
    """Say how many units and days the primary metric and each guardrail need."""

    def __init__(
        self,
        definitions: Definitions,
        metrics: ManageMetrics,
        prepare: PrepareAnalysis,
        events: TrackedEvents,
        active: ActiveUnits,
        extended: ExtendedMetrics,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._metrics = metrics
        self._prepare = prepare
        self._events = events
        self._active = active
        self._extended = extended
        self._clock = clock

    async def __call__(self, document: object, primary: str = "") -> planning.Planned:
        """Beside a `mean`, the metric `primary` supplies the window."""
        request, library = read_plan_request(document), await self._metrics.library()
        sources = {"": request} | {f"guardrails[{i}].": g for i, g in enumerate(request.guardrails)}
        named = {f"{path}metric": each.metric for path, each in sources.items() if each.metric}
        if unknown := {field: name for field, name in named.items() if name not in library}:
            raise Invalid(Fault(f, f"there is no metric {name!r}") for f, name in unknown.items())
        quantiles = {field: name for field, name in named.items() if library[name].quantile}
        if quantiles:
            raise Invalid(Fault(f, f"{name!r} {_IS_A_QUANTILE}") for f, name in quantiles.items())

        names = list(dict.fromkeys(named.values()))
        if request.like:
            measured = await self._in_control_of(request.like, names)
        elif names:
            measured, units_per_day = await self._in_recent_events(request, names, library)
            request = replace(request, units_per_day=request.units_per_day or units_per_day)
        else:
            measured = []
        by_name = {n: _spread(n, each, library) for n, each in zip(names, measured, strict=True)}

        spreads, faults = [], []
        for path, each in sources.items():
            if each.mean is not None:
                spreads.append(planning.spread_given(each.mean, each.standard_deviation))
            elif spread := by_name[each.metric or ""]:
                spreads.append(spread)
            else:
                faults.append(_too_little_data(path, request.like))
        if faults:
            raise Invalid(faults)
        if request.mean is not None and primary in library:
            spreads[0] = replace(spreads[0], window=measure_of(library[primary], library).wait)
        return planning.plan(request, spreads[0], spreads[1:])

    async def _in_control_of(self, like: str, names: Sequence[str]) -> list[Moments]:
        try:
            experiment = (await self._definitions.current(like)).experiment
        except NotFound as error:
            raise Invalid([Fault("like", str(error))]) from None
        run = await self._prepare(experiment)
        query = run.declare(Analysis(names[0], (), tuple(names[1:]))).query
        await self._extended.check_query(query)
        control = [variant.id for variant in experiment.definition.variants[:1]]
        return [
            merged(cell.moments for cell in sums.cells if cell.variant_id in control)
            for sums in await self._events.sums(query)
        ]

    async def _in_recent_events(
        self, request: PlanRequest, names: Sequence[str], library: Library
    ) -> tuple[list[Moments], float | None]:
        """Each metric among the units that were recently active, and how many came a day.

        It reads no baselines, since only the units that were there all along would have one."""
        now = self._clock.now()
        measures = [measure_of(library[name], library) for name in names]
        measures = [replace(measure, figures=measure.outcomes) for measure in measures]
        # With no window, this one counts every unit.
        measures.append(Measure((Figure("rate", measures[0].figures[0].event),)))
        scope = ExposureScope(_NO_ID, until=now, since=now - RECENT)
        query = AggregateQuery(scope, (_NO_ID,), request.unit_type, tuple(measures))
        await self._extended.check_query(query)
        answers = await self._active.sums_of_active(query)
        *measured, everyone = (merged(cell.moments for cell in sums.cells) for sums in answers)
        days = ceil((now - (answers[-1].first_exposed_at or now)) / timedelta(days=1))
        return measured, everyone.units / max(days, 1) or None


def _spread(name: str, units: Moments, library: Library) -> planning.Spread | None:
    measure = measure_of(library[name], library)
    spread = planning.spread_of(units, measure.is_ratio, measure.wait)
    return spread and replace(spread, better=library[name].better)


def _too_little_data(path: str, like: str | None) -> Fault:
    if like and not path:
        return Fault(
            "like",
            "names an experiment whose control has too little data, or no variance, on this metric",
        )
    where = f"the control of {like}" if like else f"the last {RECENT.days} days of events"
    return Fault(f"{path}metric", f"has too little data, or no variance, in {where}; give its mean")

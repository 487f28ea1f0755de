"""One analysis of an experiment: the question to ask, and the findings from its answer."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from math import isfinite, sqrt

from msgspec.structs import replace

from domain.analysis.aggregates import scope_of
from domain.analysis.decision import decide
from domain.analysis.direction import has_few_converted, is_nearly_normal
from domain.analysis.estimate import Estimate, estimate
from domain.analysis.findings import (
    Effect,
    Findings,
    Judgement,
    MetricFinding,
    Segment,
    VariantFinding,
)
from domain.analysis.guardrails import is_within_margin, shows_harm
from domain.analysis.looks import Look
from domain.analysis.moments import Moments, merged
from domain.analysis.question import Cell, Question, Sums, measure_of
from domain.analysis.sample_ratio import SampleRatio, open_variants
from domain.experiments.analysis import Analysis, Role
from domain.experiments.experiment import Experiment
from domain.experiments.past import Past
from domain.measurement.metric import Metric, StoredMetric


class Study:
    def __init__(
        self,
        experiment: Experiment,
        analysis: Analysis,
        metrics: Mapping[str, StoredMetric],
        past: Past,
        now: datetime,
    ) -> None:
        self._analysis = analysis
        self._variants = experiment.definition.variants
        self.library = library = {name: stored.definition for name, stored in metrics.items()}
        self._named = [(library[name], role) for name, role, _ in analysis.metrics()]

        decide_at, end = analysis.plan and analysis.plan.decide_at, experiment.ended_at
        self.as_of = min(time for time in (now, end, decide_at) if time)
        self.has_end = self.as_of != now
        self.is_final = self.as_of == decide_at
        is_completed = experiment.definition.status == "completed"
        self.is_over = self.is_final or self.as_of == end or is_completed
        self.question = Question(
            replace(scope_of(experiment, past), until=self.as_of),
            tuple(sorted(open_variants(experiment))),
            experiment.definition.unit_type,
            tuple(measure_of(metric, library) for metric, _ in self._named),
            analysis.segments,
        )

        used = {name for metric, _ in self._named for name in (metric.name, *metric.parts)}
        for covariate in {name for metric, _ in self._named for name in metric.covariates}:
            used |= {covariate, *library[covariate].parts}
        edits = [past.analysis_changed_at, *(metrics[name].updated_at for name in used)]
        started = experiment.started_at
        self._changed_after_start = any(started and at and at > started for at in edits)

    def findings(self, answers: Sequence[Sums], split: SampleRatio) -> Findings:
        primary = self._estimates(self._named[0][0], _whole(answers[0]))
        metrics = [
            self._finding(metric, role, sums, primary, split.proven)
            for (metric, role), sums in zip(self._named, answers, strict=True)
        ]
        for place, measure in enumerate(self.question.measures):
            waiting = sum(split.observed) - sum(row.units for row in metrics[place].variants)
            if measure.window and waiting > 0:
                metrics[place] = replace(metrics[place], units_waiting=waiting)
        decisions = [decide(metrics, at, self.is_over) for at in range(1, len(self._variants))]
        return Findings(self.as_of, self.is_final, self._changed_after_start, decisions, metrics)

    def _finding(
        self,
        metric: Metric,
        role: Role,
        sums: Sums,
        primary: dict[int, Estimate | None],
        is_invalid: bool,
    ) -> MetricFinding:
        cells, shared_by = _whole(sums), sum(other == role for _, other in self._named)
        effects = {}
        for place, found in self._estimates(metric, cells).items():
            effects[place] = effect = self._effect(metric, found, place, shared_by, is_invalid)
            if role == "guardrail":
                effects[place] = self._guarded(effect, metric, found, primary[place], place)
        return MetricFinding(
            metric.name,
            role,
            metric.better,
            sums.cap,
            sum(cell.units_capped for cell in cells),
            self._rows(metric, cells, effects),
            self._segments(metric, sums, shared_by, is_invalid),
        )

    def _guarded(
        self,
        effect: Effect,
        metric: Metric,
        found: Estimate | None,
        primary: Estimate | None,
        place: int,
    ) -> Effect:
        if found is None:
            return replace(effect, within_margin=False, shows_harm=False)
        guardrails, look = self._analysis.guardrails, self._look(place)
        margin = next(float(each.margin) for each in guardrails if each.metric == metric.name)
        z = look.z((primary or found).units)
        return replace(
            effect,
            within_margin=is_within_margin(found, margin, metric.better, z),
            shows_harm=shows_harm(found, metric, look, len(guardrails)),
        )

    def _segments(
        self, metric: Metric, sums: Sums, shared_by: int, is_invalid: bool
    ) -> list[Segment]:
        groups: defaultdict[tuple[str, str], list[Cell]] = defaultdict(list)
        for cell in sums.cells:
            if cell.attribute is not None and cell.value is not None:
                groups[cell.attribute, cell.value].append(cell)
        shared_by *= len(groups)
        segments = []
        for (attribute, value), cells in groups.items():
            rest = [c for c in sums.cells if c.attribute == attribute and c.value != value]
            own, others = self._estimates(metric, cells), self._estimates(metric, rest)
            effects = {at: self._effect(metric, own[at], at, shared_by, is_invalid) for at in own}
            differs = not is_invalid and any(
                _differ(own[at], others[at], self._look(at), shared_by) for at in own
            )
            segments.append(Segment(attribute, value, differs, self._rows(metric, cells, effects)))
        order = self._analysis.segments.index
        return sorted(
            segments, key=lambda s: (order(s.attribute), -sum(v.units for v in s.variants), s.value)
        )

    def _estimates(self, metric: Metric, cells: list[Cell]) -> dict[int, Estimate | None]:
        """By the place of each treatment."""
        groups: defaultdict[tuple[int, str], Moments] = defaultdict(Moments)
        for cell in cells:
            groups[cell.period, cell.variant_id] += cell.moments
        periods, (control, *treatments) = sorted({c.period for c in cells}), self._variants
        return {
            place: estimate(
                [(groups[period, control.id], groups[period, variant.id]) for period in periods],
                is_ratio=metric.kind == "ratio",
            )
            for place, variant in enumerate(treatments, 1)
        }

    def _effect(
        self, metric: Metric, found: Estimate | None, place: int, shared_by: int, is_invalid: bool
    ) -> Effect:
        if found is None:
            return Effect(verdict="invalid" if is_invalid else "too_early")
        look = self._look(place)
        z, direction = look.z(found.units, shared_by), look.direction(found, shared_by)
        verdict: Judgement
        if direction == "inconclusive" or direction == "too_early":
            verdict = direction
        else:
            verdict = "better" if direction == metric.better else "worse"
        return Effect(
            found.difference,
            sqrt(found.variance),
            found.interval(z),
            *found.lift(z),
            found.variance_removed,
            "invalid" if is_invalid else verdict,
        )

    def _rows(
        self, metric: Metric, cells: list[Cell], effects: dict[int, Effect]
    ) -> list[VariantFinding]:
        rows = []
        for place, variant in enumerate(self._variants):
            own = [cell for cell in cells if cell.variant_id == variant.id]
            total = merged(cell.moments for cell in own)
            means: list[float | None] = [None, None]
            if total.units:
                weighted = ([cell.moments.units * mean for mean in cell.uncapped] for cell in own)
                uncapped = [sum(each) / total.units for each in zip(*weighted, strict=True)]
                means = [_level(metric, total.centre), _level(metric, uncapped)]
            counts = total.units, total.values.converted
            rows.append(
                VariantFinding(variant.name, *counts, means[0], means[1], effects.get(place))
            )
        return rows

    def _look(self, place: int) -> Look:
        plan, treatments = self._analysis.plan, len(self._variants) - 1
        share = float(self._variants[0].allocation + self._variants[place].allocation) or 1
        return Look(treatments, plan.units * share if plan else None, self.is_final)


def _whole(sums: Sums) -> list[Cell]:
    return [cell for cell in sums.cells if cell.attribute is None]


def _level(metric: Metric, means: Sequence[float]) -> float | None:
    if metric.kind != "ratio":
        return means[0]
    return ratio if means[1] and isfinite(ratio := means[0] / means[1]) else None


def _differ(own: Estimate | None, others: Estimate | None, look: Look, shared_by: int) -> bool:
    if not (own and others):
        return False
    if any(has_few_converted(each) or not is_nearly_normal(each) for each in (own, others)):
        return False
    variance = max(own.variance + others.variance, own.pooled_variance + others.pooled_variance)
    z = look.z(own.units + others.units, shared_by)
    return abs(own.difference - others.difference) > z * sqrt(variance) > 0

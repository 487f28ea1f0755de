"""The metrics that an experiment declares, from the query for their sums to the decision."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from domain.analysis.aggregates import UnitCount, scope_of
from domain.analysis.caps import variants_with_hidden_harm
from domain.analysis.checks import run_checks
from domain.analysis.checks.inputs import CheckInputs, StoreFacts
from domain.analysis.checks.setup import events_that_no_unit_had, has_lost_outcomes
from domain.analysis.checks.timing import WEEK
from domain.analysis.days_left import days_left
from domain.analysis.decision import decide
from domain.analysis.distributions import Distributions
from domain.analysis.effects import judge
from domain.analysis.findings import Decision, Effect, Findings, MetricFinding
from domain.analysis.guardrails import harm_bound, is_within_margin, shows_harm
from domain.analysis.looks import Look
from domain.analysis.measured import MeasuredMetric
from domain.analysis.query import AggregateQuery, Sums, measure_of
from domain.analysis.rollout import decide_rollout
from domain.analysis.rollout_steps import step_of
from domain.analysis.sample_ratio import SampleRatio, open_variants, sample_ratio
from domain.analysis.segments import segments_of
from domain.analysis.timeline import timeline_of
from domain.experiments.analysis import Analysis
from domain.experiments.audit_summary import AuditSummary
from domain.experiments.configs import is_config
from domain.experiments.experiment import Experiment
from domain.measurement.library import reached_from
from domain.measurement.metric import StoredMetric
from domain.measurement.tracked import DAY

# Late events gather, so an analysis from any later does not show what was known at completion.
COMPLETION_HOLDS_FOR = timedelta(hours=1)


class DeclaredAnalysis:
    """Judge the declared metrics of one experiment, as of one moment.

    `query` asks for their sums. `findings` turns those into estimates, checks and decisions.
    Only a roll-out has a `step`.
    """

    def __init__(
        self,
        experiment: Experiment,
        analysis: Analysis,
        metrics: Mapping[str, StoredMetric],
        audit: AuditSummary,
        now: datetime,
        distributions: Distributions,
    ) -> None:
        self._experiment = experiment
        self._analysis = analysis
        self._metrics = metrics
        self._audit = audit
        self._now = now
        self._distributions = distributions
        self._variants = experiment.definition.variants
        self.library = library = {name: stored.definition for name, stored in metrics.items()}
        self._metrics_and_roles = [(library[name], role) for name, role, _ in analysis.metrics()]
        self.timeline = timeline = timeline_of(experiment, analysis, audit, now)
        rollout = experiment.definition.rollout
        self.step = step_of(experiment, rollout, audit, now) if rollout else None
        self._looks = {index: self._look(index) for index in range(1, len(self._variants))}
        self.query = AggregateQuery(
            replace(scope_of(experiment, audit), until=timeline.exposures_until),
            tuple(sorted(open_variants(experiment))),
            experiment.definition.unit_type,
            tuple(measure_of(metric, library) for metric, _ in self._metrics_and_roles),
            analysis.segments,
            timeline.as_of,
        )

    def lacks_an_event(self, sums: Sequence[Sums]) -> bool:
        """Whether some metric's event came from none of its units, and so may be misspelt."""
        return any(map(events_that_no_unit_had, self._measured(sums)))

    def events_the_primary_lacks(self, sums: Sequence[Sums]) -> list[str]:
        """List the primary metric's events that came from none of its units, if it has units."""
        primary = self._measured(sums)[0]
        return events_that_no_unit_had(primary) if primary.cells else []

    def is_as_at_completion(self) -> bool:
        """Whether the experiment was completed lately, and nothing has been edited since."""
        completed_at = self._experiment.lifetime.completed_at
        if not completed_at or self._now - completed_at > COMPLETION_HOLDS_FOR:
            return False
        edits = [*(at for at, _ in self._audit.edits), *self._metric_edits().values()]
        return all(at <= completed_at for at in edits)

    def findings(self, sums: Sequence[Sums], split: SampleRatio, facts: StoreFacts) -> Findings:
        """Estimate each metric's effects, run the checks on them, and decide on each treatment."""
        timeline, measured = self.timeline, self._measured(sums)
        # A last look may go by the p-value, which does not hold for repeated ones.
        is_split_invalid = split.mismatch if timeline.is_final else split.proven
        metrics = [
            self._finding(
                each,
                each if self.step else measured[0],  # No primary times a roll-out's moves.
                sum(split.observed),
                is_invalid=is_split_invalid or has_lost_outcomes(each, facts),
            )
            for each in measured
        ]
        edits = self._edits_after_start(facts)
        inputs = CheckInputs(
            self._experiment, self._analysis, timeline, measured, metrics, self._looks, edits, facts
        )
        checks = run_checks(replace(inputs, is_config_edited=self._is_config_edited()))
        checked = replace(inputs, failed=checks)
        decisions = [self._decision(checked, index, is_split_invalid) for index in self._looks]
        return Findings(
            timeline.as_of,
            timeline.is_final,
            bool(edits),
            decisions,
            metrics,
            events_expired=facts.expired_before is not None,
            checks=checks,
        )

    def effects_as_of(self, time: datetime, sums: Sequence[Sums]) -> dict[str, list[Effect]]:
        """Estimate each metric's effects from the sums of an earlier time, for a chart's point."""
        then = DeclaredAnalysis(
            self._experiment, self._analysis, self._metrics, self._audit, time, self._distributions
        )
        return {
            each.metric.name: [*then._effects(each, is_invalid=False).values()]
            for each in then._measured(sums)
        }

    def changes_by_itself_at(self, findings: Findings, facts: StoreFacts) -> datetime | None:
        """Give the next time at which these findings may change, although no data has."""
        timeline, first = self.timeline, facts.first_exposed_at
        if timeline.is_over:
            return None
        times = [timeline.stops_at, self._experiment.ended_at]
        if self.step:
            times += [self._experiment.started_at, self.step.hold_ends_at]
        if first:
            starts = [first, *(period.since for period in self._experiment.lifetime.periods[1:])]
            waits = [DAY, WEEK, timedelta(self._analysis.min_days or 0)]
            times += [start + wait for start in starts for wait in waits]
            for metric, measure in zip(findings.metrics, self.query.measures, strict=True):
                if metric.units_waiting and measure.wait:
                    # Once the first unit's window has passed, another's may at any moment.
                    times.append(max(first + measure.wait, self._now + timedelta.resolution))
        return min((time for time in times if time and time > self._now), default=None)

    def _decision(self, inputs: CheckInputs, index: int, is_split_invalid: bool) -> Decision:
        metrics, checks, is_over = inputs.findings, inputs.failed, self.timeline.is_over
        if self.step:
            return decide_rollout(
                metrics, checks, self.step, is_over=is_over, is_split_invalid=is_split_invalid
            )
        decision = decide(
            metrics, checks, index, is_over=is_over, is_split_invalid=is_split_invalid
        )
        if decision.decision == "continue":
            return replace(decision, days_left=days_left(inputs, index))
        return decision

    def _effects(self, measured: MeasuredMetric, *, is_invalid: bool) -> dict[int, Effect]:
        better, shared_by = measured.metric.better, self._metrics_in_role_of(measured)
        return {
            index: judge(found, better, self._looks[index], shared_by, is_invalid=is_invalid)
            for index, found in measured.estimates.items()
        }

    def _metrics_in_role_of(self, measured: MeasuredMetric) -> int:
        """Count the metrics that share this one's chance of a false verdict."""
        return sum(role == measured.role for _, role in self._metrics_and_roles)

    def _measured(self, sums: Sequence[Sums]) -> list[MeasuredMetric]:
        margins = {each.metric: float(each.margin) for each in self._analysis.guardrails}
        return [
            MeasuredMetric(metric, role, margins.get(metric.name), measure, own, self._variants)
            for (metric, role), measure, own in zip(
                self._metrics_and_roles, self.query.measures, sums, strict=True
            )
        ]

    def _finding(
        self, measured: MeasuredMetric, primary: MeasuredMetric, units: int, *, is_invalid: bool
    ) -> MetricFinding:
        metric, cells = measured.metric, measured.cells
        shared_by = self._metrics_in_role_of(measured)
        effects = self._effects(measured, is_invalid=is_invalid)
        if measured.margin is not None:
            effects = self._with_margins(effects, measured, measured.margin, primary)
        rows = [measured.row(cells, i, effects.get(i)) for i in range(len(self._variants))]

        def is_invalid_split(counts: list[UnitCount]) -> bool:
            split = sample_ratio(self._experiment, counts, self._distributions)
            return is_invalid or split.mismatch

        waiting = units - sum(row.units for row in rows) if measured.measure.wait else 0
        return MetricFinding(
            metric.name,
            measured.role,
            metric.better,
            measured.sums.cap,
            sum(cell.units_capped for cell in cells),
            rows,
            segments_of(
                measured, self._analysis.segments, self._looks, shared_by, is_invalid_split
            ),
            max(waiting, 0),
            measured.margin,
            metric.title,
            metric.unit,
            metric.quantile,
        )

    def _with_margins(
        self,
        effects: dict[int, Effect],
        guardrail: MeasuredMetric,
        margin: float,
        primary: MeasuredMetric,
    ) -> dict[int, Effect]:
        better, hidden = guardrail.metric.better, variants_with_hidden_harm(guardrail)
        comparisons = len(self._analysis.guardrails) * len(self._looks)
        guarded = {}
        for index, effect in effects.items():
            found = guardrail.estimates[index]
            harms = found is not None and shows_harm(found, better, margin, comparisons)
            bound, is_within = None, False
            if found and index not in hidden:
                z = self._looks[index].z((primary.estimates[index] or found).units)
                bound = harm_bound(found, better, z)
                is_within = is_within_margin(found, margin, better, z)
            guarded[index] = replace(
                effect, within_margin=is_within, shows_harm=harms, harm_bound=bound
            )
        return guarded

    def _look(self, index: int) -> Look:
        plan, treatments = self._analysis.plan, len(self._variants) - 1
        share = float(self._variants[0].allocation + self._variants[index].allocation) or 1
        return Look(treatments, plan.units * share if plan else None, self.timeline.is_final)

    def _edits_after_start(self, facts: StoreFacts) -> list[str]:
        """The fields and the metrics that have changed, as a sentence names them."""
        started, periods = self._experiment.started_at, self._experiment.lifetime.periods
        if not started:
            return []
        fields = {field: None for at, field in self._audit.edits if at > periods[0].since}
        if facts.units_excluded == 0:  # Excluding a unit with no exposure changes no result.
            fields.pop("overrides", None)
        edited = sorted(name for name, at in self._metric_edits().items() if at > started)
        return [
            *(f"the field {name}" for name in fields),
            *(f"the metric {name}" for name in edited),
        ]

    def _is_config_edited(self) -> bool:
        started, ended = self._experiment.started_at, self._experiment.ended_at or self._now
        return started is not None and any(
            started < at <= ended and (is_config(field) or field == "config_format")
            for at, field in self._audit.edits
        )

    def _metric_edits(self) -> dict[str, datetime]:
        """When each metric that the analysis depends on was last changed."""
        used = {
            name for m, _ in self._metrics_and_roles for name in reached_from(m.name, self.library)
        }
        return {name: self._metrics[name].updated_at for name in used}

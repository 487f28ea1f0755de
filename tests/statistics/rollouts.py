"""Seeded roll-outs with one guardrail. Run this module to print their outcomes.

Only the numbers of users and crashes are made up. The service's own functions analyse them, choose
each move, and make it as an edit.
"""

from datetime import timedelta
from statistics import median

import numpy as np
from msgspec import Struct

from adapters.scipy.distributions import ScipyDistributions
from domain.analysis.aggregates import UnitCount
from domain.analysis.checks.inputs import StoreFacts
from domain.analysis.declared import DeclaredAnalysis
from domain.analysis.moments import Moments, Sample
from domain.analysis.query import Cell, Sums
from domain.analysis.rollout import move_of, progress_of
from domain.analysis.sample_ratio import sample_ratio
from domain.analysis.schedule import harm_in
from domain.experiments.audit_summary import summarize_audit
from domain.experiments.editing import Editor
from domain.experiments.rollout import ROLLOUT_ACTOR
from domain.measurement.metric import StoredMetric, read_metric
from tests.support.experiments import NOW, Catalogue, as_sent, document

SEED = 2026
USERS_A_DAY = 200_000
CRASH_RATE = 0.02
MARGIN = 0.1
DAYS = 28
LOOKS_A_DAY = 6

CRASHED = {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"}
METRICS = {"crashed": StoredMetric(read_metric(CRASHED | {"baseline_days": 0})[0], 1, NOW, NOW)}
DEFINITION = document(
    rollout={"steps": [0.02, 0.1, 0.5, 1], "hold_hours": 24, "finish": True},
    analysis={"guardrails": [{"metric": "crashed", "margin": MARGIN}]},
)


class Outcome(Struct):
    status: str
    days: float
    traffic: float


def cell(variant, units, crashed):
    rate = crashed / units
    squares = crashed * (1 - rate)
    values = Sample(units, crashed, rate, squares, squares * (1 - 2 * rate))
    return Cell(0, variant.id, None, None, Moments(values), (rate,), 0)


def edit_after_a_look(experiment, audit, now, units, crashed):
    """Do as a worker does. Give the actor and the fields of its edit, if it makes one."""
    definition, distributions = experiment.definition, ScipyDistributions()
    cells = [*map(cell, definition.variants, units.tolist(), crashed.tolist())]
    counts = [UnitCount(0, each.variant_id, each.moments.units, 0) for each in cells]
    start = experiment.started_at
    declared = DeclaredAnalysis(experiment, definition.analysis, METRICS, audit, now, distributions)
    findings = declared.findings(
        [Sums(None, cells, first_exposed_at=start)],
        sample_ratio(experiment, counts, distributions),
        StoreFacts(start),
    )
    harm = harm_in(findings, experiment, audit, now)
    if harm:
        return harm[0], {"status": "paused"}
    move = move_of(definition, progress_of(experiment, declared.step, findings, now), findings)
    return move and (ROLLOUT_ACTOR, move.fields)


def roll_out(random, harm):
    """Follow one roll-out whose treatment has this many more crashes, relative to the control."""
    changes = Catalogue().editor().create(as_sent(DEFINITION))
    experiment, audit = changes[0].experiment, summarize_audit([changes[0].entry])
    units, crashed = np.zeros(2, int), np.zeros(2, int)
    for look in range(1, DAYS * LOOKS_A_DAY + 1):
        now = experiment.started_at + timedelta(days=1) * look / LOOKS_A_DAY
        traffic = float(experiment.definition.traffic)
        new = random.poisson(USERS_A_DAY / LOOKS_A_DAY * traffic / 2, 2)
        units += new
        crashed += random.binomial(new, [CRASH_RATE, CRASH_RATE * (1 + harm)])
        edit = edit_after_a_look(experiment, audit, now, units, crashed)
        if edit:
            actor, fields = edit
            changes += Editor([experiment], actor, now, str).patch("x", fields, None)
            experiment, audit = changes[-1].experiment, summarize_audit(c.entry for c in changes)
        if experiment.definition.status != "active":
            break
    return Outcome(experiment.definition.status, look / LOOKS_A_DAY, traffic)


def outcomes(harm, rollouts):
    random = np.random.default_rng(SEED)
    return [roll_out(random, harm) for _ in range(rollouts)]


def share(found, status):
    return sum(each.status == status for each in found) / len(found)


def median_days(found, status):
    days = [each.days for each in found if each.status == status]
    return median(days) if days else None


def print_outcomes():
    for harm, rollouts in ((0, 500), (MARGIN / 2, 200), (MARGIN, 500), (2 * MARGIN, 200), (1, 200)):
        found = outcomes(harm, rollouts)
        print(f"{harm:.0%} more crashes, {rollouts} roll-outs:")
        for status in ("completed", "paused"):
            days = median_days(found, status)
            after = f", after a median of {days:.1f} days" if days else ""
            print(f"  {share(found, status):.1%} {status}{after}")
        too_far = sum(harm * each.traffic >= MARGIN for each in found) / rollouts
        print(f"  {too_far:.1%} reached a step where harm times traffic is the margin", flush=True)


if __name__ == "__main__":
    print_outcomes()

"""The checks on how long an experiment has run, and on whether it should run longer."""

from datetime import timedelta
from math import sqrt
from statistics import NormalDist

from msgspec.structs import replace

from domain.analysis.checks.inputs import CheckInputs, Failures
from domain.analysis.decision import UNDER_A_WEEK, blocking_checks, earns_ship
from domain.analysis.direction import has_few_units
from domain.analysis.findings import FailedCheck
from domain.analysis.wording import at_least, days
from domain.measurement.metric import gain_sign

TOO_SOON = "too_soon"
WEEK = timedelta(days=7)
# A test that is scheduled for seven days has its first exposure a little after its start.
ENOUGH_ONCE_ENDED = 0.95
PLANNED_POWER = 0.8
HOPELESS_Z = -1.28


def too_soon(inputs: CheckInputs) -> Failures:
    """People behave differently on each day of the week, and when something is new."""
    if not (min_days := inputs.analysis.min_days):
        return
    elapsed: dict[str | None, timedelta | None]
    elapsed = {inputs.variant(index): inputs.elapsed(index) for index in inputs.looks}
    if len(set(elapsed.values())) == 1:  # Variants that began together share one entry.
        elapsed = {None: inputs.elapsed(1)}
    for variant, length in elapsed.items():
        if length is not None and _is_shorter(inputs, length, timedelta(min_days)):
            message = (
                f"The results{f' of {variant}' if variant else ''} cover {at_least(length)} since "
                f"the first exposure, and min_days asks for {days(min_days)}. "
                f"{_advice_on_waiting(inputs, length, timedelta(min_days))}"
            )
            yield FailedCheck(TOO_SOON, True, None, variant, message)


def under_a_week(inputs: CheckInputs) -> Failures:
    """The same risk, where nobody has chosen `min_days`. An import's length is not known.

    A roll-out claims no win, and its holds say how long it is to run."""
    experiment = inputs.experiment
    is_chosen = inputs.analysis.min_days is not None or experiment.definition.rollout
    if is_chosen or experiment.ran_elsewhere:
        return
    for index in inputs.looks:
        variant, elapsed = inputs.variant(index), inputs.elapsed(index)
        ships = earns_ship(inputs.findings, index) and not blocking_checks(inputs.failed, variant)
        if ships and elapsed is not None and _is_shorter(inputs, elapsed, WEEK):
            message = (
                f"The win of {variant} rests on {at_least(elapsed)} of data. A gain on some days "
                "of the week can be a loss on the others. Test for a whole week, and set "
                "min_days to 7 so that nothing ships sooner."
            )
            yield FailedCheck(UNDER_A_WEEK, False, None, variant, message)


def window_too_long(inputs: CheckInputs) -> Failures:
    """A unit counts only once its window has passed, and here none ever will."""
    stops_at, plan = inputs.timeline.stops_at, inputs.analysis.plan
    first = inputs.facts.first_exposed_at or inputs.experiment.started_at
    if not (stops_at and first and first <= stops_at):
        return
    for measured in inputs.measured:
        window, metric = measured.measure.wait, measured.metric.name
        if not window or window <= stops_at - first:
            continue
        length = days(window / timedelta(days=1))
        if measured.measure.window:
            has, setting, outcome = "a conversion window", "the window", "complete its window"
        else:
            has, setting, outcome = "an after_days", "after_days", "count"
        if plan and plan.decide_at == stops_at:
            advice = (
                f"Shorten {setting}, since follow_up_days cannot reach past the plan's decide_at."
            )
        elif inputs.experiment.definition.winner:
            advice = (
                f"Shorten {setting}, since follow_up_days stops counting once a winner is served."
            )
        else:
            enough = length if measured.measure.window else f"more than {length}"
            advice = f"Set follow_up_days to {enough}, or shorten {setting}."
        message = (
            f"{metric} has {has} of {length}, but events stop counting "
            f"{at_least(stops_at - first)} after the first exposure, so no unit can {outcome}. "
            f"{advice}"
        )
        yield FailedCheck("window_too_long", False, metric, None, message)


def unlikely_to_win(inputs: CheckInputs) -> Failures:
    """The conditional power: the chance of a final win if the planned lift holds from now on."""
    primary = inputs.measured[0]
    for index, look in inputs.looks.items():
        found = primary.estimates[index]
        if inputs.timeline.is_over or not (look.planned_units and found and found.variance):
            continue
        done = found.units / look.planned_units
        if done >= 1 or has_few_units(found):
            continue
        z = gain_sign(primary.metric.better) * found.difference / sqrt(found.variance)
        final_z = replace(look, is_final=True).z(found.units)
        drift = final_z + NormalDist().inv_cdf(PLANNED_POWER)
        outlook = (z * sqrt(done) + drift * (1 - done) - final_z) / sqrt(1 - done)
        if outlook < HOPELESS_Z:
            metric, variant = primary.metric.name, inputs.variant(index)
            chance = NormalDist().cdf(outlook)
            message = (
                f"With {done:.0%} of the planned units exposed, the chance that {variant} ends up "
                f"better on {metric} is {f'{chance:.0%}' if chance >= 0.01 else 'under 1%'}, even "
                "if the planned lift is real. Consider ending the experiment, and testing "
                "something else."
            )
            yield FailedCheck("unlikely_to_win", False, metric, variant, message)


def _is_shorter(inputs: CheckInputs, elapsed: timedelta, wanted: timedelta) -> bool:
    return elapsed < wanted * (ENOUGH_ONCE_ENDED if inputs.timeline.is_closed else 1)


def _advice_on_waiting(inputs: CheckInputs, elapsed: timedelta, wanted: timedelta) -> str:
    timeline, end = inputs.timeline, inputs.experiment.ended_at
    if inputs.experiment.ran_elsewhere:
        return (
            "If the experiment ran for longer, and was imported without its times, remove min_days."
        )
    if timeline.is_closed:
        return "The experiment ended too soon to ship anything, so run it again for longer."
    closes_at = min(filter(None, (end, timeline.stops_at)), default=None)
    if closes_at and elapsed + (closes_at - timeline.as_of) < wanted * ENOUGH_ONCE_ENDED:
        return "The experiment is set to end before then. Move its end, or lower min_days."
    return "No variant can ship before then, so keep the experiment running."

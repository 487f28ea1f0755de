"""The checks on how an experiment is set up, and on whether its events are there."""

from collections.abc import Iterable
from difflib import get_close_matches

from domain.analysis.checks.inputs import CheckInputs, Failures, StoreFacts
from domain.analysis.decision import EVENTS_BEFORE_EXPOSURES, EVENTS_EXPIRED, PROPERTY_NEVER_SEEN
from domain.analysis.findings import FailedCheck
from domain.analysis.measured import MeasuredMetric
from domain.analysis.moments import merged
from domain.analysis.wording import listed

CHANGED_AFTER_START = "changed_after_start"


def events_expired(inputs: CheckInputs) -> Failures:
    """The events that are left may favour another variant than all of them did."""
    facts = inputs.facts
    if not facts.expired_before:
        return
    deleted = f"Retention has deleted the events from before {facts.expired_before:%Y-%m-%d}"
    for measured in (each for each in inputs.measured if _reads_tracked_events(each, facts)):
        metric = measured.metric.name
        if has_lost_outcomes(measured, facts):
            message = (
                f"{deleted}, and the first exposure was on {facts.first_exposed_at:%Y-%m-%d}. So "
                f"{metric} has lost events that count, and cannot be trusted. Raise "
                "SORTITION_EVENT_RETENTION_DAYS, and run a copy of the experiment. If only "
                "misdated exposures are that old, set start_at to the real start."
            )
            yield FailedCheck(EVENTS_EXPIRED, measured.decides, metric, None, message)
        elif any(figure.baseline for figure in measured.measure.figures):
            message = (
                f"{deleted}, which the CUPED baselines of {metric} may need. The comparison is "
                "still unbiased, but less precise. Raise SORTITION_EVENT_RETENTION_DAYS before "
                "events from the experiment itself are deleted too."
            )
            yield FailedCheck(EVENTS_EXPIRED, False, metric, None, message)


def changed_after_start(inputs: CheckInputs) -> Failures:
    """With the results in view, some edit can be found that makes any variant win."""
    if inputs.edits:
        message = (
            f"After the experiment started, there was a change to {listed(inputs.edits)}. If that "
            "was done after looking at the results, confirm them with a new experiment."
        )
        yield FailedCheck(CHANGED_AFTER_START, False, None, None, message)


def config_changed(inputs: CheckInputs) -> Failures:
    """A roll-out acts with no person looking, so old data must not vouch for a new config."""
    if inputs.experiment.definition.rollout and inputs.is_config_edited:
        message = (
            "A config was changed during the roll-out, so its data do not show that the present "
            "one is safe. Complete it without a winner, and roll out a copy."
        )
        yield FailedCheck("config_changed", True, None, None, message)


def event_never_seen(inputs: CheckInputs) -> Failures:
    """A misspelt event looks like a metric that is merely slow to move."""
    if inputs.facts.event_names is None:
        return
    known = {*inputs.facts.event_names, *inputs.facts.converted_units}
    for measured in inputs.measured:
        metric = measured.metric.name
        for event in (each for each in events_that_no_unit_had(measured) if each not in known):
            message = (
                f"{metric} reads the event {event!r}, which has never been received."
                f"{_suggestion(event, known)} Correct the metric, or have the app send the event."
            )
            yield FailedCheck("event_never_seen", False, metric, None, message)


def events_before_exposures(inputs: CheckInputs) -> Failures:
    """An import without times dates its exposures now, after all the events that it is about."""
    first = inputs.facts.first_exposed_at
    for measured in inputs.measured:
        metric = measured.metric.name
        for event in events_that_no_unit_had(measured):
            last = inputs.facts.last_seen.get(event)
            if first and last and last < first and event not in inputs.facts.converted_units:
                message = (
                    f"The {event!r} events are all before the exposures, so none counts in "
                    f"{metric}. The last is dated {last:%Y-%m-%d %H:%M}, and the first exposure "
                    f"{first:%Y-%m-%d %H:%M} (UTC). If the exposures were imported without their "
                    "times, import them with --time. Otherwise check that the app still sends "
                    "the event."
                )
                yield FailedCheck(EVENTS_BEFORE_EXPOSURES, False, metric, None, message)


def property_never_seen(inputs: CheckInputs) -> Failures:
    """A misspelt `value_property` leaves out every event, although the events do arrive."""
    for measured in (each for each in inputs.measured if each.cells):
        metric, moments = measured.metric.name, merged(cell.moments for cell in measured.cells)
        counts = moments.values.converted, moments.with_denominator
        for figure, units in zip(measured.measure.outcomes, counts, strict=False):
            has_arrived = figure.event in (inputs.facts.event_names or ())
            if figure.value_property and has_arrived and not units:
                message = (
                    f"{metric} reads the property {figure.value_property!r} of the event "
                    f"{figure.event!r}, and no unit has had a value from it. Check the metric's "
                    "value_property, and that the app sends that property as a number."
                )
                yield FailedCheck(PROPERTY_NEVER_SEEN, False, metric, None, message)


def attribute_never_seen(inputs: CheckInputs) -> Failures:
    """A segment goes by the attributes that come with an exposure."""
    cells = [cell for measured in inputs.measured for cell in measured.sums.cells]
    known = {*inputs.facts.attribute_names}
    known |= {cell.attribute for cell in cells if cell.attribute and cell.value is not None}
    for attribute in inputs.analysis.segments if cells else ():
        if attribute not in known:
            message = (
                f"The analysis is segmented by the attribute {attribute!r}, but no exposure has "
                f"had it.{_suggestion(attribute, known)} Correct the segment, or have the app "
                "send the attribute with each exposure."
            )
            yield FailedCheck("attribute_never_seen", False, None, None, message)


def has_lost_outcomes(measured: MeasuredMetric, facts: StoreFacts) -> bool:
    first, before = facts.first_exposed_at, facts.expired_before
    return bool(first and before and first < before and _reads_tracked_events(measured, facts))


def events_that_no_unit_had(measured: MeasuredMetric) -> list[str]:
    return list({event: None for event, units in _converted_units(measured) if not units})


def _reads_tracked_events(measured: MeasuredMetric, facts: StoreFacts) -> bool:
    """An experiment's own conversions never expire, and may be all that a metric reads."""
    of_conversions, tracked = facts.converted_units, facts.event_names
    return any(
        event not in of_conversions
        or (of_conversions[event] < units and (tracked is None or event in tracked))
        for event, units in _converted_units(measured)
    )


def _converted_units(measured: MeasuredMetric) -> list[tuple[str, int]]:
    """How many units had the event of the value, and that of any denominator. It may be one event.

    The sums do not say who had an event that is subtracted, so it is listed with 0."""
    figures, moments = measured.measure.outcomes, merged(cell.moments for cell in measured.cells)
    counts = moments.values.converted, moments.with_denominator
    units = [(figure.event, count) for figure, count in zip(figures, counts, strict=False)]
    events = {figure.event for figure in figures}
    return units + [(f.subtract, 0) for f in figures if f.subtract and f.subtract not in events]


def _suggestion(name: str, known: Iterable[str]) -> str:
    by_folded = {each.casefold(): each for each in sorted(known)}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""

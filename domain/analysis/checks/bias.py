"""The checks for data that make one variant look better than it is."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from domain.analysis.caps import variants_with_hidden_harm
from domain.analysis.checks.inputs import CheckInputs, Failures
from domain.analysis.estimate import Estimate
from domain.analysis.evidence import Counts, is_lopsided
from domain.analysis.findings import FailedCheck
from domain.analysis.guardrails import estimate_reaches_margin
from domain.analysis.looks import Look
from domain.analysis.measured import Estimates, MeasuredMetric
from domain.analysis.moments import Moments
from domain.analysis.query import Cell
from domain.analysis.wording import listed, many, number
from domain.measurement.tracked import DAY

MAX_UNCONVERTED_SHARE = 0.05


def baseline_imbalance(inputs: CheckInputs) -> Failures:
    """A baseline comes before the experiment, so a variant cannot have changed it."""
    for measured in inputs.measured:
        metric = measured.metric.name
        for index, found in measured.imbalanced_baselines.items():
            variant, mean, share = inputs.variant(index), found.mean, found.share
            who_has_any = (
                f", and {share.control.mean:.1%} and {share.variant.mean:.1%} of their units have "
                "a baseline event"
                if share
                else ""
            )
            message = (
                f"A CUPED baseline of {metric}, which is its value before the experiment, "
                f"averages {number(mean.control.mean)} in {inputs.control} and "
                f"{number(mean.variant.mean)} in {variant}{who_has_any}. Chance cannot explain "
                f"that, so {metric} is estimated without baselines. Check that earlier events "
                "were loaded for every unit, and that events have their true times."
            )
            yield FailedCheck("baseline_imbalance", False, metric, variant, message)


def unordered_events(inputs: CheckInputs) -> Failures:
    """An event with only a date is taken as midnight, and so misses that day's exposure.

    It blocks unless the variant would also ship if all those events counted. A quantile cannot be
    computed again with them, so there it always blocks, unless they are too early to count."""
    for measured in (each for each in inputs.measured if each.has_unordered_events):
        metric = measured.metric
        counted = _estimates_with_unordered(measured)
        for index, look in inputs.looks.items():
            variant = inputs.variant(index)
            message = (
                f"{measured.total(0, _unordered):,} units in {inputs.control} and "
                f"{measured.total(index, _unordered):,} in {variant} have an event of "
                f"{metric.name} with a date but no time, on the day of their exposure. Such "
                "same-day events cannot be ordered before or after the exposure, so they do not "
                f"count, and {metric.name} is estimated without baselines. Load them with their "
                "times under a new event name, and point the metric at that."
            )
            blocks = measured.decides and not _would_allow_ship(
                inputs, measured, counted[index], look
            )
            yield FailedCheck("unordered_events", blocks, metric.name, variant, message)


def cap_hides_harm(inputs: CheckInputs) -> Failures:
    """A cap is there for stray values, and must not hide what a variant does to many units."""
    for measured, finding in zip(inputs.measured, inputs.findings, strict=True):
        for index in variants_with_hidden_harm(measured):
            control, variant = finding.variants[0], finding.variants[index]
            message = (
                f"The cap on {finding.name} hides harm. It trims {measured.total(0, _capped):,} "
                f"units in {control.name} and {measured.total(index, _capped):,} in "
                f"{variant.name}. Without it, the mean is {number(control.uncapped_mean)} in "
                f"{control.name} and {number(variant.uncapped_mean)} in {variant.name}. Download "
                "the units and look at the largest values. If they are real, raise or remove the "
                "cap. If they come from bots or test accounts, add those to the experiment's "
                "excluded units."
            )
            yield FailedCheck("cap_hides_harm", True, finding.name, variant.name, message)


def uneven_logins(inputs: CheckInputs) -> Failures:
    """Logins merge ids into one unit, so an arm with more logins has fewer and busier units.

    It blocks unless the variant would also ship with each id as a unit of its own."""
    primary = inputs.measured[0]
    for index, look in inputs.looks.items():
        if not is_lopsided(primary.counts(index, _merged), look.treatments):
            continue
        in_doubt = [
            each.metric.name
            for each in inputs.measured
            if each.decides
            and not _would_allow_ship(inputs, each, each.unmerged_estimates[index], look)
        ]
        advice = (
            f"If each id is counted as a separate unit, {listed(in_doubt)} would not let the "
            "variant ship. Do not act on this result yet, or run the experiment again on "
            "logged-in users alone."
            if in_doubt
            else (
                "The variant also wins if each id is counted as a separate unit, so there is "
                "nothing to do."
            )
        )
        variant = inputs.variant(index)
        message = (
            f"{primary.total(0, _merged):,} units in {inputs.control} and "
            f"{primary.total(index, _merged):,} in {variant} were merged from ids that had each "
            "been exposed before a login linked them. Merging makes fewer units with more events "
            f"each, which can look like an effect of {variant}. {advice}"
        )
        yield FailedCheck("uneven_logins", bool(in_doubt), primary.metric.name, variant, message)


def mixed_currencies(inputs: CheckInputs) -> Failures:
    """A sum adds values as they are, so 3,200 yen outweigh 20 euros."""
    for measured in (each for each in inputs.measured if len(each.sums.currencies) > 1):
        metric = measured.metric.name
        first, last = (repr(currency[:20]) for currency in measured.sums.currencies)
        message = (
            f"{metric} adds up values in more than one currency, such as {first} and {last}, "
            "without converting them. Give the metric a factor for each (currency), or a filter "
            "(where) that keeps one currency."
        )
        yield FailedCheck("mixed_currencies", measured.decides, metric, None, message)


def unknown_currency(inputs: CheckInputs) -> Failures:
    """A sum that converts leaves out each event whose currency has no factor.

    It blocks if that happens to a larger share of one arm's units with events than the other's,
    or to so many that what is left out could reverse the result."""
    for measured in (each for each in inputs.measured if any(map(_unconverted, each.cells))):
        metric, units = measured.metric.name, sum(map(_unconverted, measured.cells))
        known = listed([repr(c[:20]) for c in measured.sums.unconverted_currencies] or ["none"])
        message = (
            f"{metric} has left out events of {many(units, 'unit')}, because it has no factor for "
            f"their currency, such as {known}. Add each currency to the metric's factors "
            "(currency), or leave it out on purpose with a filter (where). Have the app send the "
            "property currency with every event."
        )
        doubts = {}
        for index, look in inputs.looks.items():
            variant = inputs.variant(index)
            lost, kept = (
                measured.total(0, count) + measured.total(index, count)
                for count in (_unconverted, _with_events)
            )
            if is_lopsided(_left_out_counts(measured, index, _unconverted), look.treatments):
                doubts[variant] = "have lost unequal shares of their events"
            elif lost > MAX_UNCONVERTED_SHARE * (lost + kept):
                doubts[variant] = "have lost enough events to change the result"
        if not doubts:
            yield FailedCheck("unknown_currency", False, metric, None, message)
        for variant, doubt in doubts.items():
            more = f" {variant} and {inputs.control} {doubt}."
            yield FailedCheck("unknown_currency", measured.decides, metric, variant, message + more)


def missing_values(inputs: CheckInputs) -> Failures:
    """An arm that stops sending a `value_property` as a number seems to cost nothing."""
    for measured in (each for each in inputs.measured if any(map(_without_number, each.cells))):
        metric = measured.metric.name
        keys = {repr(f.value_property) for f in measured.measure.outcomes if f.value_property}
        for index, look in inputs.looks.items():
            if is_lopsided(_left_out_counts(measured, index, _without_number), look.treatments):
                variant = inputs.variant(index)
                message = (
                    f"{metric} has left out events of {measured.total(0, _without_number):,} units "
                    f"in {inputs.control} and {measured.total(index, _without_number):,} in "
                    f"{variant}, because they have no number in {' or '.join(sorted(keys))}. "
                    "Chance cannot explain that difference, so the events that are left may favour "
                    "either variant. Have every variant send the property as a plain number, and "
                    "0 where there is nothing to report."
                )
                yield FailedCheck("missing_values", measured.decides, metric, variant, message)


def _left_out_counts(
    measured: MeasuredMetric, index: int, left_out: Callable[[Cell], int]
) -> list[Counts]:
    """For each period, the units that lost an event in each arm, with its share of those that had
    any. A variant that has more events of every kind also has more that are left out."""
    periods: list[Counts] = []
    both = measured.counts(index, left_out), measured.counts(index, _with_events)
    for lost, kept in zip(*both, strict=True):
        # With 1 added, an arm that has no such event still has a share.
        sizes = [a + b + 1 for (a, _), (b, _) in zip(lost, kept, strict=True)]
        periods.append([(n, size / sum(sizes)) for (n, _), size in zip(lost, sizes, strict=True)])
    return periods


def _would_allow_ship(
    inputs: CheckInputs, measured: MeasuredMetric, found: Estimate | None, look: Look
) -> bool:
    """Whether another way of counting has the primary better, or a guardrail under its margin.

    In a roll-out, the primary only has to be no worse."""
    better = measured.metric.better
    if found is None:
        return False
    if measured.margin is None:
        direction = look.direction(found, better)
        is_worse = direction == ("lower" if better == "higher" else "higher")
        return not is_worse if inputs.experiment.definition.rollout else direction == better
    return not estimate_reaches_margin(found, better, measured.margin)


def _estimates_with_unordered(measured: MeasuredMetric) -> Estimates:
    # Whenever they were that day, such events came before a whole day had passed.
    could_count = [figure.after < DAY for figure in measured.measure.outcomes]
    if not any(could_count):
        return measured.estimates
    if measured.metric.quantile:
        return dict.fromkeys(measured.estimates)
    recount = partial(_with_unordered, could_count)
    return measured.compare(measured.cells, recount, like_the_metric=True)


def _with_unordered(could_count: list[bool], cell: Cell) -> Moments:
    """The outcomes if every unordered event counted. The spread is taken to grow with the mean."""
    sums, units = cell.diagnostics.unordered_sums, cell.moments.units
    added = [each * counts for each, counts in zip(sums, could_count, strict=True)]
    moments = cell.moments.first(len(added))
    mean, *others = (m + more / units for m, more in zip(moments.centre, added, strict=True))
    values = moments.values
    growth = max(abs(mean / values.mean), 1) if values.mean else 1
    values = replace(
        values, mean=mean, squares=values.squares * growth, cubes=values.cubes * growth
    )
    products = tuple(tuple(each * growth for each in row) for row in moments.products)
    return Moments(values, tuple(others), products, moments.with_denominator)


def _unordered(cell: Cell) -> int:
    return cell.diagnostics.unordered


def _unconverted(cell: Cell) -> int:
    return cell.diagnostics.unconverted


def _without_number(cell: Cell) -> int:
    return cell.diagnostics.without_number


def _with_events(cell: Cell) -> int:
    return max(cell.moments.values.converted, cell.moments.with_denominator)


def _capped(cell: Cell) -> int:
    return cell.units_capped


def _merged(cell: Cell) -> int:
    return cell.diagnostics.merged

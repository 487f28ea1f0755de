"""The checks for data that make one variant look better than it is."""

from msgspec.structs import replace

from domain.analysis.caps import variants_with_hidden_harm
from domain.analysis.checks.inputs import CheckInputs, Failures
from domain.analysis.estimate import Estimate
from domain.analysis.evidence import is_lopsided
from domain.analysis.findings import FailedCheck
from domain.analysis.guardrails import reaches_margin
from domain.analysis.looks import Look
from domain.analysis.measured import MeasuredMetric
from domain.analysis.moments import Moments
from domain.analysis.query import Cell
from domain.analysis.wording import listed, number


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

    It blocks unless the variant would also ship if all those events counted."""
    for measured in (each for each in inputs.measured if each.has_unordered_events):
        metric = measured.metric
        counted = measured.compare(measured.cells, _with_unordered, like_the_metric=True)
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
            blocks = measured.decides and not _would_allow_ship(measured, counted[index], look)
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
            if each.decides and not _would_allow_ship(each, each.unmerged_estimates[index], look)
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
            "without converting them. Give the metric a filter (where) that keeps one currency, or "
            "convert the values to one currency before you send them."
        )
        yield FailedCheck("mixed_currencies", measured.decides, metric, None, message)


def _would_allow_ship(measured: MeasuredMetric, found: Estimate | None, look: Look) -> bool:
    """Whether another way of counting has the primary better, or a guardrail under its margin."""
    better = measured.metric.better
    if found is None:
        return False
    if measured.margin is None:
        return look.direction(found, better) == better
    return not reaches_margin(found.difference, found.lift(0)[0], better, measured.margin)


def _with_unordered(cell: Cell) -> Moments:
    """The outcomes if every unordered event counted. The spread is taken to grow with the mean."""
    added, units = cell.diagnostics.unordered_sums, cell.moments.units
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


def _capped(cell: Cell) -> int:
    return cell.units_capped


def _merged(cell: Cell) -> int:
    return cell.diagnostics.merged

"""The checks for data that make one variant look better than it is."""

from domain.analysis.caps import variants_with_hidden_harm
from domain.analysis.checks.inputs import CheckInputs, Failures
from domain.analysis.evidence import is_lopsided, surplus_z
from domain.analysis.findings import FailedCheck
from domain.analysis.question import Cell
from domain.analysis.wording import number
from domain.measurement.metric import gain_sign


def baseline_imbalance(inputs: CheckInputs) -> Failures:
    """A baseline comes before the experiment, so a variant cannot have changed it."""
    for measured in inputs.measured:
        metric = measured.metric.name
        for index, found in measured.imbalanced_baselines.items():
            variant, mean, share = inputs.variant(index), found.mean, found.share
            who_has_any = (
                f", where {share.control.mean:.1%} and {share.variant.mean:.1%} of units have any"
                if share
                else ""
            )
            message = (
                f"A baseline of {metric}, which is its value before the experiment, averages "
                f"{number(mean.control.mean)} in {inputs.control} and "
                f"{number(mean.variant.mean)} in {variant}{who_has_any}. Chance cannot explain "
                f"that, so {metric} is estimated without baselines. Check that earlier events "
                "were loaded for every unit, and that events have their true times."
            )
            yield FailedCheck("baseline_imbalance", False, metric, variant, message)


def unordered_events(inputs: CheckInputs) -> Failures:
    """An event with only a date is taken as midnight, and so misses that day's exposure.

    It blocks if the events that were left out lean against the variant by a standard error."""
    for measured in (each for each in inputs.measured if each.has_unordered_events):
        metric = measured.metric
        for index in inputs.looks:
            lean = gain_sign(metric.better) * surplus_z(measured.counts(index, _unordered))
            is_against = abs(lean) > 1 if measured.measure.is_ratio else lean < -1
            variant = inputs.variant(index)
            message = (
                f"{measured.total(0, _unordered):,} units in {inputs.control} and "
                f"{measured.total(index, _unordered):,} in {variant} have an event of "
                f"{metric.name} with a date but no time, on the day of their exposure. Such "
                "same-day events cannot be ordered before or after the exposure, so they do not "
                f"count, and {metric.name} is estimated without baselines. Load them with their "
                "times under a new event name, and point the metric at that."
            )
            blocks = measured.decides and is_against
            yield FailedCheck("unordered_events", blocks, metric.name, variant, message)


def cap_hides_harm(inputs: CheckInputs) -> Failures:
    """A cap is there for stray values, and must not hide what a variant does to many units."""
    for measured, finding in zip(inputs.measured, inputs.findings, strict=True):
        for index in variants_with_hidden_harm(measured):
            control, variant = finding.variants[0], finding.variants[index]
            message = (
                f"The cap on {finding.name} hides harm. It trims "
                f"{measured.total(0, _capped):,} units in {control.name} and "
                f"{measured.total(index, _capped):,} in {variant.name}. Without it, the mean is "
                f"{number(control.uncapped_mean)} in {control.name} and "
                f"{number(variant.uncapped_mean)} in {variant.name}. Download the units and look "
                "at the largest values. If they are real, raise or remove the cap. If they are "
                "bots or testers, add them to the experiment's excluded ids."
            )
            yield FailedCheck("cap_hides_harm", True, finding.name, variant.name, message)


def uneven_logins(inputs: CheckInputs) -> Failures:
    """Logins merge ids into one unit, so an arm with more logins has fewer and busier units."""
    primary = inputs.measured[0]
    metric = primary.metric
    unmerged = primary.estimates_in(primary.sums.unmerged_cells, with_baselines=False)
    for index, look in inputs.looks.items():
        if not is_lopsided(primary.counts(index, _merged), look.treatments):
            continue
        found, variant = unmerged[index], inputs.variant(index)
        still_wins = found is not None and look.direction(found, metric.better) == metric.better
        advice = (
            f"With each id as a unit of its own, {metric.name} is still better, so there is "
            "nothing to do."
            if still_wins
            else f"With each id as a unit of its own, {metric.name} is not shown to be better. "
            "Keep testing, or run the experiment again on logged-in users alone."
        )
        message = (
            f"{primary.total(0, _merged):,} units in {inputs.control} and "
            f"{primary.total(index, _merged):,} in {variant} were merged from ids that had each "
            "seen the experiment before a login linked them. Merging makes fewer units with more "
            f"events each, which can look like an effect. {advice}"
        )
        yield FailedCheck("uneven_logins", not still_wins, metric.name, variant, message)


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


def _unordered(cell: Cell) -> int:
    return cell.diagnostics.unordered


def _capped(cell: Cell) -> int:
    return cell.units_capped


def _merged(cell: Cell) -> int:
    return cell.diagnostics.merged

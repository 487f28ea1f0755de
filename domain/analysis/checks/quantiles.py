"""The checks for data from which a quantile cannot be judged."""

from domain.analysis.checks.inputs import CheckInputs, Failures
from domain.analysis.direction import MIN_UNITS
from domain.analysis.findings import FailedCheck
from domain.analysis.quantiles import MIN_EFFECTIVE_UNITS


def dominant_units(inputs: CheckInputs) -> Failures:
    """A quantile has no cap, so one device in a loop can set it for a whole variant."""
    for measured in (each for each in inputs.measured if each.metric.quantile):
        metric = measured.metric.name
        for index, found in measured.estimates.items():
            if not (found and found.quantiles):
                continue
            arms = {0: found.quantiles.control, index: found.quantiles.variant}
            own = min(arms, key=lambda each: arms[each].effective_units)
            units = measured.total(own, lambda cell: cell.moments.values.converted)
            # With fewer units it is merely early.
            if units >= MIN_UNITS and found.quantiles.rest_on_few_units:
                message = (
                    f"A few of the {units:,} units with events in {inputs.variant(own)} have most "
                    f"of the events of {metric}, so that its quantile rests on fewer than "
                    f"{MIN_EFFECTIVE_UNITS} units. It therefore gets no verdict, and cannot pause "
                    f"the experiment. Download the units and look at the largest {metric}_events. "
                    "If those are bots or devices in a loop, add them to the experiment's excluded "
                    "units, or count only the events from your backend (senders: backend)."
                )
                variant = inputs.variant(index)
                yield FailedCheck("dominant_units", measured.decides, metric, variant, message)


def negative_quantile(inputs: CheckInputs) -> Failures:
    """Values of 0 or less share one bucket, in which no difference can be seen."""
    for measured in inputs.measured:
        metric = measured.metric.name
        for index, found in measured.estimates.items():
            both = found.quantiles if found else None
            if both and both.has_negative and not (both.control.value or both.variant.value):
                variant = inputs.variant(index)
                message = (
                    f"{metric} is 0 or less in both {inputs.control} and {variant}, and some of "
                    "its values are negative. A quantile cannot tell such values apart, so more "
                    "data will not help. Use a sum or a ratio, or send values that are never "
                    "negative."
                )
                yield FailedCheck("negative_quantile", measured.decides, metric, variant, message)

import re
from typing import Any

import click
import msgspec

from domain.analysis.planning import Planned
from domain.analysis.wording import number
from domain.json_values import encode
from entrypoints.cli.client import Client
from entrypoints.verdicts import guardrails_in_words


def _shares(_context: click.Context, _option: click.Parameter, text: str | None) -> Any:
    try:
        return text and [float(share) for share in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} must be like 0.9,0.1") from None


def _guardrails(_context: click.Context, _option: click.Parameter, texts: list[str]) -> Any:
    guardrails = []
    for text in texts:
        source, _, margin = text.partition(":")
        try:
            guardrail: dict[str, object] = {"margin": float(margin)} if margin else {}
        except ValueError:
            raise click.BadParameter(f"{text!r} must be like crashed:0.05 or 0.03:0.05") from None
        is_rate = re.fullmatch(r"0?\.[0-9]+", source)
        guardrails.append(guardrail | ({"mean": float(source)} if is_rate else {"metric": source}))
    return guardrails or None


@click.command()
@click.option(
    "--lift",
    type=float,
    required=True,
    help="The smallest relative lift that you want to detect: 0.05 means 5%.",
)
@click.option("--mean", type=float, help="The control's mean, or its conversion rate, such as 0.1.")
@click.option(
    "--standard-deviation",
    type=float,
    help="The standard deviation of one unit's value. Omit it if --mean is a rate.",
)
@click.option(
    "--metric", help="A metric to measure in the last 28 days of events, instead of giving --mean."
)
@click.option(
    "--like",
    metavar="EXPERIMENT",
    help="Measure the metrics in this experiment's control, instead of in the last 28 days.",
)
@click.option(
    "--allocations",
    callback=_shares,
    help="The variants' allocations, with the control's first. Default: 0.5,0.5.",
)
@click.option(
    "--power", type=float, help="The probability of detecting the lift if it is real. Default: 0.8."
)
@click.option(
    "--units-per-day",
    type=float,
    help="How many new units enter a day. It is used to compute the duration.",
)
@click.option(
    "--guardrail",
    "guardrails",
    multiple=True,
    callback=_guardrails,
    metavar="METRIC:MARGIN",
    help="A guardrail metric and its margin, as in crashed:0.05. For a rate that must not rise, "
    "you can give the current rate instead of a metric, as in 0.03:0.05. May be repeated.",
)
@click.option(
    "--unit-type", help="The unit type whose events the metrics are measured in. Default: user."
)
def plan(**request: Any) -> None:
    """Compute the sample size and duration of an experiment.

    Describe the primary metric with either --mean or --metric.

    \b
    Examples:
      sortition plan --lift 0.05 --mean 0.1 --units-per-day 2000
      sortition plan --lift 0.05 --metric revenue --guardrail crashed:0.05
    """
    given = {name: value for name, value in request.items() if value is not None}
    found = msgspec.json.decode(encode(Client().call("POST", "plan", given)), type=Planned)
    days = f", over {found.days:,} days" if found.days else ""
    click.echo(f"Plan for {found.units:,} units{days}.")
    if request["metric"] and not request["like"]:
        click.echo(
            f"Among the units with any event in the last 28 days, {request['metric']} has a mean "
            f"of {number(found.mean)} and a standard deviation of "
            f"{number(found.standard_deviation)}."
        )
    if found.units_per_day and not request["units_per_day"]:
        click.echo(f"The last 28 days of events give {found.units_per_day:,.0f} new units a day.")
    if found.variance_removed:
        click.echo(f"CUPED baselines remove {found.variance_removed:.0%} of the variance.")
    for line in guardrails_in_words(found):
        click.echo(line)

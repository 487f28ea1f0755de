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
@click.option("--lift", type=float, required=True, help="The smallest that matters: 0.05 is 5%.")
@click.option("--mean", type=float, help="The control's mean, or its rate.")
@click.option("--standard-deviation", type=float, help="Of one unit's value. Not for a rate.")
@click.option("--metric", help="In place of --mean: it is measured in the last 28 days.")
@click.option("--like", metavar="EXPERIMENT", help="Measure metrics in this one's control instead.")
@click.option("--allocations", callback=_shares, help="The control's first. Default: 0.5,0.5.")
@click.option("--power", type=float, help="The chance of finding the lift. Default: 0.8.")
@click.option("--units-per-day", type=float, help="To get the days too.")
@click.option(
    "--guardrail",
    "guardrails",
    multiple=True,
    callback=_guardrails,
    metavar="METRIC:MARGIN",
    help="As in crashed:0.05, or 0.03:0.05 for a rate that must not rise. May be repeated.",
)
@click.option("--unit-type", help="Whose events to measure metrics in. Default: user.")
def plan(**request: Any) -> None:
    """Say how many units and days an experiment needs."""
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
        click.echo(f"Baselines remove {found.variance_removed:.0%} of the variance.")
    for line in guardrails_in_words(found):
        click.echo(line)

from typing import Any

import click

from entrypoints.cli.client import Client


def _shares(_context: click.Context, _option: click.Parameter, text: str | None) -> Any:
    try:
        return text and [float(share) for share in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} must be like 0.9,0.1") from None


@click.command()
@click.option("--lift", type=float, required=True, help="The smallest that matters: 0.05 is 5%.")
@click.option("--mean", type=float, help="The control's mean, or its rate.")
@click.option("--standard-deviation", type=float, help="Of one unit's value. Not for a rate.")
@click.option("--metric", help="With --like, in place of --mean.")
@click.option("--like", metavar="EXPERIMENT", help="An earlier one, whose control supplies both.")
@click.option("--allocations", callback=_shares, help="The control's first. Default: 0.5,0.5.")
@click.option("--power", type=float, help="The chance of finding the lift. Default: 0.8.")
@click.option("--units-per-day", type=float, help="To get the days too.")
def plan(**request: Any) -> None:
    """Say how many units and days an experiment needs."""
    found = Client().call("POST", "plan", request)
    days = f", over {found['days']:,} days" if found["days"] else ""
    click.echo(f"Plan for {found['units']:,} units{days}.")
    if removed := found["variance_removed"]:
        click.echo(f"Baselines remove {removed:.0%} of the variance.")

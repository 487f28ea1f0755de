from typing import Any

import click
import msgspec
from msgspec.structs import replace
from rich import box
from rich.console import Console
from rich.table import Table

from domain.analysis.findings import Findings, MetricFinding
from domain.analysis.results import MetricResult, Results
from domain.analysis.wording import number
from domain.json_values import encode
from entrypoints import figures, verdicts
from entrypoints.cli.client import Client, segment
from entrypoints.cli.printing import printable_lines, printable_values


@click.command()
@click.argument("experiment")
@click.option("--json", "as_json", is_flag=True, help="Print the API's JSON response, for scripts.")
def results(experiment: str, as_json: bool) -> None:
    """Show an experiment's decisions, checks and metrics.

    EXPERIMENT is the experiment's name or id.

    \b
    Example:
      sortition results checkout
    """
    client, path = Client(), f"experiments/{segment(experiment)}"
    answer = client.call("GET", f"{path}/results")
    if as_json:
        click.echo(printable_lines(msgspec.json.format(encode(answer)).decode()))
        return

    found = msgspec.json.decode(encode(printable_values(answer)), type=Results)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    definition = printable_values(client.call("GET", path))
    rollout = definition.get("rollout")
    if found.analysis:
        _print_decisions(console, found.analysis, is_rollout=bool(rollout))
    if found.rollout and rollout:
        progress = verdicts.rollout_in_words(found.rollout, len(rollout["steps"]))
        console.print(progress, soft_wrap=True)
        if definition["winner"]:
            console.print(f"It has shipped, so everyone now gets {definition['winner']}.")
    _print_units(console, experiment, found, definition)
    if found.analysis:
        _print_declared_metrics(console, found.analysis)
    if found.analysis and found.metrics:
        found = replace(found, metrics=_not_declared(client, found.metrics, found.analysis))
    _print_implicit_metrics(console, found)


def _not_declared(
    client: Client, conversions: list[MetricResult], analysis: Findings
) -> list[MetricResult]:
    """Leave out the conversions that a declared metric reads, which would get a second verdict."""
    declared = {metric.name for metric in analysis.metrics}
    library = printable_values(client.call("GET", "metrics"))["metrics"]
    read = {metric["event"] for metric in library if metric["name"] in declared}
    return [each for each in conversions if each.name not in read]


def _print_decisions(console: Console, analysis: Findings, *, is_rollout: bool) -> None:
    for decision in analysis.decisions:
        words = verdicts.decision_in_words(decision, is_rollout=is_rollout)
        console.print(words, style="bold", soft_wrap=True)
        days_left = verdicts.days_left_in_words(decision)
        if days_left:
            console.print(days_left)
    for line in verdicts.at_completion_in_words(analysis):
        console.print(line, soft_wrap=True)
    for check in analysis.checks:
        style = "red" if check.blocks else "yellow"
        console.print(verdicts.check_in_words(check), style=style, soft_wrap=True)


def _print_units(console: Console, name: str, found: Results, definition: dict[str, Any]) -> None:
    split = ", ".join(f"{variant.units:,} in {variant.name}" for variant in found.variants)
    console.print(f"{name}: {definition['status']}. Units: {split}", style="bold")
    p_value = f"p {verdicts.p_value(found.srm.p_value, stated=True)}"
    if found.srm.mismatch:
        words = verdicts.mismatch_in_words(found.srm, found.analysis)
        console.print(f"SAMPLE RATIO MISMATCH ({p_value}). {words}", style="bold red")
    elif found.srm.p_value is not None:
        console.print(f"No sign of a sample ratio mismatch ({p_value}).")
    for line in verdicts.diagnostics_in_words(found.diagnostics, definition["unit_type"]):
        console.print(line, soft_wrap=True)


def _print_declared_metrics(console: Console, analysis: Findings) -> None:
    for line in verdicts.analysis_in_words(analysis):
        console.print(line)
    for finding in analysis.metrics:
        console.print(f"\n{verdicts.metric_in_words(finding)}", style="bold")
        console.print(_declared_table(finding))


def _print_implicit_metrics(console: Console, found: Results) -> None:
    for metric in found.metrics:
        console.print(f"\n{metric.name}", style="bold")
        console.print(_implicit_table(metric))
    if found.metrics:
        console.print(
            "\nThe verdicts are valid however often you look. The intervals and p-values assume a "
            "single look."
        )
        if found.analysis and found.analysis.final:
            console.print(
                "That applies to these conversions only. The decision uses the final analysis."
            )
    elif not found.analysis:
        console.print(
            "There are no conversions yet. Send some, or load a file with `sortition import`."
        )


def _empty_table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("Variant", overflow="fold")
    for heading in headings:
        table.add_column(heading, justify="right", overflow="fold")
    table.add_column("Verdict")
    return table


def _declared_table(metric: MetricFinding) -> Table:
    table = _empty_table("Units", figures.heading_of(metric.quantile), "Lift", "Interval")
    for label, row in verdicts.rows_of(metric):
        figure = figures.with_unit(row.mean, metric.unit)
        table.add_row(label, f"{row.units:,}", figure, *verdicts.cells_of(row, metric.unit))
    return table


def _implicit_table(metric: MetricResult) -> Table:
    table = _empty_table("Converted", "Rate", "Mean", "Lift", "95% interval", "p")
    control = metric.variants[0].name
    for row in metric.variants:
        cells = [
            row.name,
            f"{row.converted_units:,}",
            verdicts.percent(row.conversion_rate),
            number(row.mean),
        ]
        if (mean := row.comparison) and (rate := row.rate_comparison):
            words = verdicts.verdict_in_words(mean, control)
            if rate.verdict != mean.verdict:
                words += f" (by rate: {verdicts.verdict_in_words(rate, control)})"
            cells += [
                verdicts.percent(mean.lift, signed=True),
                verdicts.span(mean.lift_interval),
                verdicts.p_value(mean.p_value),
                words,
            ]
        table.add_row(*cells)
    return table

"""The experiment and the metrics that `sortition import --create` makes for a file."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import count
from typing import Any

import click
from msgspec import Struct

from domain.analysis.wording import listed
from domain.identifiers import MAX_LABEL_LENGTH
from entrypoints.cli.client import Client, ServiceError
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import heading_key, loose_key
from entrypoints.cli.files.past_experiment import PastExperiment
from entrypoints.cli.files.variants import look_up

# The likeliest comes first.
_NAMES_OF_A_CONTROL = (
    "control", "ctrl", "baseline", "holdout", "original", "default", "old", "off", "none", "false",
    "0",
)  # fmt: skip


def read_shares(
    _context: click.Context, _option: click.Parameter, written: str | None
) -> dict[str, Decimal]:
    shares: dict[str, Decimal] = {}
    for pair in written.split(",") if written is not None else ():
        name, _, number = (part.strip() for part in pair.rpartition("="))
        try:
            is_valid = name and name not in shares and 0 < Decimal(number) < 1
        except InvalidOperation:
            is_valid = False
        if not is_valid:
            raise click.BadParameter(
                f"{pair!r} must be like a=0.9, with each variant once and a number between 0 and 1"
            )
        shares[name] = Decimal(number)
    return shares


class NewExperiment(Struct, frozen=True):
    """`columns` are the values of `--metric`, and `lower` those of them where less is better."""

    name: str
    columns: Sequence[str]
    lower: Sequence[str]
    shares: Mapping[str, Decimal]
    control: str | None

    def __post_init__(self) -> None:
        for column in self.lower:
            if loose_key(column) not in map(loose_key, self.columns):
                raise click.UsageError(f"--lower {column} must also be given as a --metric")

    def document(self, past: PastExperiment) -> dict[str, Any]:
        """Write the request to `apply` that defines the experiment and its metrics."""
        metrics = self._metrics(past)
        experiment: dict[str, Any] = {
            "name": self.name,
            "status": "completed",
            "variants": self._variants(past.variants_in_file()),
        }
        if metrics:
            primary, *secondary = (metric["name"] for metric in metrics)
            experiment["analysis"] = {"primary": primary, "secondary": secondary, "one_look": True}
        return {"experiments": [experiment], "metrics": metrics}

    def _variants(self, in_file: list[str]) -> list[dict[str, Any]]:
        for name in self.shares:
            if name not in in_file:
                raise BadFile(f"--shares names the variant {name!r}, but no row has it")
        if len(in_file) < 2:
            raise BadFile(f"every row has the variant {in_file[0]!r}, so nothing can be compared")
        names = list(self.shares) or sorted(in_file, key=_natural_order)
        names.sort(key=self._control_among(names).__ne__)
        shares = self.shares
        if not shares:
            even = round(Decimal(1) / len(names), 6).normalize()
            shares = dict.fromkeys(names, even) | {names[0]: 1 - even * (len(names) - 1)}
        return [{"name": name, "allocation": shares[name]} for name in names]

    def _control_among(self, names: list[str]) -> str:
        if self.control is None:
            usual = [look_up(name, names) for name in _NAMES_OF_A_CONTROL]
            containing = [name for name in names if "control" in heading_key(name)]
            return next(filter(None, [*usual, *containing]), names[0])
        control = look_up(self.control, names)
        if control is None:
            raise BadFile(f"--control {self.control}: the variants are {', '.join(names)}")
        return control

    def _metrics(self, past: PastExperiment) -> list[dict[str, Any]]:
        metrics: dict[str, dict[str, Any]] = {}
        for column in self.columns:
            wanted = re.sub(r"[^A-Za-z0-9_.-]", "_", f"{self.name}.{column}")
            endings = ("" if number == 1 else f"_{number}" for number in count(1))
            names = (wanted[: MAX_LABEL_LENGTH - len(end)] + end for end in endings)
            name = next(name for name in names if name not in metrics)
            is_lower = loose_key(column) in map(loose_key, self.lower)
            metrics[name] = {
                "name": name,
                "event": column,
                "better": "lower" if is_lower else "higher",
                # Rows without a time are dated now. If their outcomes were also tracked, a
                # baseline would be made of those very outcomes, and would hide the effect.
                "baseline_days": 0,
            } | ({"kind": "rate"} if past.is_yes_or_no(column) else {"kind": "sum", "cap": None})
        return list(metrics.values())


def create(client: Client, document: dict[str, Any], exists: bool, dry_run: bool) -> None:
    """Store what does not exist yet. Nothing that exists is changed."""
    [experiment] = document["experiments"]
    advice = "choose another name, or leave out --create to add the rows to an existing experiment"
    try:
        reply = client.call("POST", "apply", document | {"dry_run": True})
    except ServiceError as error:
        if exists and error.status in (400, 409):
            message = f"the experiment {experiment['name']} already exists, and differs; {advice}"
            raise ServiceError(message) from None
        if error.faults:
            causes = "; ".join(map(str, error.faults))
            raise ServiceError(f"the experiment cannot be created: {causes}") from None
        raise
    for kind, changes in (("experiment", reply["changes"]), ("metric", reply["metric_changes"])):
        for change in changes:
            if change["action"] == "updated":
                fields = listed([each["field"] for each in change["changes"]])
                raise ServiceError(
                    f"the {kind} {change['name']} already exists, and differs in {fields}; {advice}"
                )
    if not dry_run:
        client.call("POST", "apply", document)


def in_words(document: dict[str, Any]) -> list[str]:
    [experiment] = document["experiments"]
    control, *others = (f"{v['name']} ({v['allocation']:.1%})" for v in experiment["variants"])
    lines = [f"Control: {control}. Compared with it: {', '.join(others)}."]
    for index, metric in enumerate(document["metrics"]):
        lines.append(
            f"{'Secondary' if index else 'Primary'} metric: {metric['name']}, a {metric['kind']} "
            f"where {metric['better']} is better."
        )
    return lines


def _natural_order(name: str) -> list[str]:
    """`gate_9` comes before `gate_10`."""
    parts = re.split(r"([0-9]+)", heading_key(name))
    return [part.zfill(MAX_LABEL_LENGTH) if part.isdigit() else part for part in parts]

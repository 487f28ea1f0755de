"""What a metric is, and how its definition is read."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import Annotated, Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from domain import identifiers, values
from domain.errors import Fault
from domain.experiments.experiment import Difference
from domain.experiments.exported import without_defaults
from domain.fields import Check, Fields, Word, a_list, names
from domain.json_values import encode
from domain.measurement.events import MAX_VALUE
from domain.measurement.properties import Scalar, scalar
from domain.measurement.tracked import currency_code

MAX_COVARIATES = 3
MAX_FILTERS = 20
MAX_CHOICES = 100
MAX_CURRENCIES = 200
BASELINE_DAYS = 28

Better = Literal["higher", "lower"]
Senders = Literal["any", "backend"]
Part = Annotated[str | None, Check(identifiers.word)]
Text = Annotated[str | None, Check(identifiers.label)]


class Cap(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One of the two."""

    percentile: Annotated[float | None, Check(values.number(0.5, 1))] = None
    value: Annotated[float | None, Check(values.number(1e-9, MAX_VALUE))] = None


# A metric is one number for each unit, made from the events named `event` that match `where`.
# A ratio divides the metric `of` by the metric `per`. A quantile is of the values of all the units'
# events together. `title` and `unit` are only shown.
class Metric(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Left out, `cap` is the 99th percentile for a count or sum, and `baseline_days` is 28."""

    name: Word
    kind: Literal["rate", "count", "sum", "ratio", "quantile"]
    event: Text = None
    where: dict[str, Scalar | list[Scalar]] = {}
    better: Better = "higher"
    window_days: Annotated[float | None, Check(values.number(1e-6, 365))] = None
    cap: Cap | None = None
    baseline_days: Annotated[float | None, Check(values.number(0, 365))] = None
    covariates: Annotated[tuple[str, ...], Check(a_list(0, MAX_COVARIATES))] = ()
    senders: Senders = "any"
    of: Part = None
    per: Part = None
    value_property: Text = None
    subtract: Text = None
    currency: dict[str, float] | None = None
    after_days: Annotated[float | None, Check(values.number(0, 365))] = None
    quantile: Annotated[float | None, Check(values.number(0.001, 0.999))] = None
    title: Text = None
    unit: Text = None

    @property
    def events(self) -> tuple[str, ...]:
        """The names of the events that it reads itself, which for a ratio are none."""
        return tuple(filter(None, (self.event, self.subtract)))

    @property
    def parts(self) -> tuple[str, ...]:
        return (self.of, self.per) if self.of and self.per else ()


class StoredMetric(Struct, frozen=True):
    definition: Metric
    revision: int
    created_at: datetime
    updated_at: datetime


class MetricAuditEntry(Struct, frozen=True):
    metric: str
    at: datetime
    actor: str
    action: Literal["created", "updated", "deleted"]
    revision: int
    changes: tuple[Difference, ...]


class MetricChange(Struct, frozen=True):
    """What to store (None deletes the metric), and the entry to commit with it."""

    metric: StoredMetric | None
    entry: MetricAuditEntry


USUAL_CAP = Cap(percentile=0.99)
CAPPED_KINDS = ("count", "sum")
_NOT_OF_A_RATIO = (
    "event", "where", "window_days", "cap", "baseline_days", "value_property", "subtract",
    "currency", "after_days",
)  # fmt: skip
# The fields that only some of the other kinds have.
_KINDS_WITH = {
    "of": (),
    "per": (),
    "cap": CAPPED_KINDS,
    "subtract": ("sum",),
    "currency": ("sum",),
    "quantile": ("quantile",),
}
_REQUIRED = {"ratio": ("of", "per"), "quantile": ("event", "quantile")}


def gain_sign(better: Better) -> int:
    """The sign of a difference that is a gain."""
    return 1 if better == "higher" else -1


def last_redefined_at(metric: StoredMetric, audit: Sequence[MetricAuditEntry]) -> datetime:
    """When the metric was last changed in a way that can change a result."""
    changed_at, revision = metric.updated_at, metric.revision
    for entry, earlier in pairwise(reversed(audit)):
        fields = {change.field for change in entry.changes}
        if entry.revision != revision or not fields <= {"title", "unit"}:
            break
        changed_at, revision = earlier.at, revision - 1
    return changed_at


def read_metric(document: object) -> tuple[Metric, list[Fault]]:
    fields = Fields(
        Metric,
        document,
        "",
        [],
        where=_where,
        cap=_cap,
        currency=_currency,
        covariates=names("covariates", identifiers.word),
    )
    metric, given = fields.finish(), document if isinstance(document, dict) else {}
    if not metric.kind:
        return metric, fields.faults
    for name in _REQUIRED.get(metric.kind, ("event",)):
        if given.get(name) is None:
            fields.refuse(name, f"is required for a {metric.kind} metric")
    if metric.kind == "ratio":
        misplaced = [name for name in _NOT_OF_A_RATIO if given.get(name) not in (None, {})]
        for name in misplaced + (["senders"] if metric.senders != "any" else []):
            fields.refuse(
                name, "does not apply to a ratio metric; set it on the metrics named in of and per"
            )
        if metric.quantile:
            fields.refuse("quantile", "does not apply to a ratio metric")
        return metric, fields.faults

    for name, kinds in _KINDS_WITH.items():
        if metric.kind not in kinds and given.get(name) is not None:
            fields.refuse(name, f"does not apply to a {metric.kind} metric")
    if metric.kind == "sum" and metric.subtract and metric.subtract == metric.event:
        fields.refuse("subtract", "must name another event than the one that the metric adds up")
    if metric.after_days and metric.window_days and metric.after_days >= metric.window_days:
        fields.refuse("after_days", "must be less than window_days, as both run from the exposure")
    if metric.kind == "quantile":
        for name in (name for name in ("baseline_days", "covariates") if getattr(metric, name)):
            fields.refuse(name, "does not apply to a quantile metric, which has no baseline")
        return replace(metric, baseline_days=None), fields.faults
    if "cap" not in given and metric.kind in CAPPED_KINDS:
        metric = replace(metric, cap=USUAL_CAP)
    if metric.baseline_days is None:
        metric = replace(metric, baseline_days=BASELINE_DAYS)
    return metric, fields.faults


def metric_as_exported(stored: dict[str, Any]) -> dict[str, Any]:
    """Return a metric's fields without the defaults. Having no cap is no default, so it is kept."""
    kept = without_defaults(stored, Metric)
    if kept.get("baseline_days") == BASELINE_DAYS:
        del kept["baseline_days"]
    if stored["kind"] in CAPPED_KINDS and encode(kept.setdefault("cap", None)) == encode(USUAL_CAP):
        del kept["cap"]
    return kept


def _cap(parent: Fields[Metric], written: Any) -> Cap:
    fields = Fields(Cap, written, "cap", parent.faults)
    if isinstance(written, dict) and sum(v is not None for v in written.values()) != 1:
        parent.refuse("cap", "must have either percentile or value, or be null")
    return fields.finish()


def _currency(parent: Fields[Metric], written: object) -> dict[str, float]:
    if not isinstance(written, dict) or not 1 <= len(written) <= MAX_CURRENCIES:
        raise ValueError(
            f"must be an object with a factor for each of 1 to {MAX_CURRENCIES} currencies, "
            'such as {"EUR": 1, "JPY": 0.006}'
        )
    factors: dict[str, float] = {}
    for code, factor in written.items():
        try:
            if currency_code(identifiers.label(code)) in map(currency_code, factors):
                raise ValueError("is given twice, since letter case does not matter")
            factors[code] = values.number(1e-9, 1e9)(factor)
        except ValueError as error:
            parent.refuse(f"currency.{code}", str(error))
    return factors


def _where(parent: Fields[Metric], written: object) -> dict[str, Scalar | list[Scalar]]:
    if not isinstance(written, dict) or len(written) > MAX_FILTERS:
        raise ValueError(f"must be an object with at most {MAX_FILTERS} keys")
    where: dict[str, Scalar | list[Scalar]] = {}
    for key, value in written.items():
        try:
            is_list = isinstance(value, list)
            choices = list(map(scalar, a_list(1, MAX_CHOICES)(value if is_list else [value])))
            where[identifiers.label(key)] = choices if is_list else choices[0]
        except ValueError as error:
            parent.refuse(f"where.{key}", str(error))
    return where

"""The metrics together: how they may refer to each other, and be named by experiments."""

from collections.abc import Iterator, Mapping

from domain.errors import Fault
from domain.experiments.experiment import Definition
from domain.measurement.metric import Metric
from domain.measurement.tracked import RECEIPT

Library = Mapping[str, Metric]


def faults_of_references(metric: Metric, library: Library) -> Iterator[Fault]:
    for field, name in _references(metric).items():
        if name not in library:
            yield Fault(field, _unknown(name))
        elif field in ("of", "per") and library[name].kind == "ratio":
            yield Fault(
                field,
                f"{name!r} is a ratio, and a ratio cannot be the numerator or denominator of "
                "another",
            )
        elif library[name].kind == "quantile":
            use = "part of a ratio" if field in ("of", "per") else "a covariate"
            yield Fault(
                field,
                f"{name!r} is a quantile, which has no value for each unit, so it cannot be {use}",
            )
        elif metric.name in reached_from(name, library):
            yield Fault(
                field, f"{name!r} refers back to {metric.name!r}, which makes a circular reference"
            )
    parts = [library[name] for name in metric.parts if name in library]
    if len({part.window_days for part in parts if part.kind != "ratio"}) > 1:
        yield Fault("per", f"must have the same window_days as {metric.of!r}")


def faults_of_analysis(library: Library, definition: Definition) -> Iterator[Fault]:
    enrolls_all = all(variant.enroll for variant in definition.variants)
    for name, _, field in definition.analysis.metrics() if definition.analysis else ():
        if name not in library:
            yield Fault(field, _unknown(name))
        elif not enrolls_all and any(
            RECEIPT in library[each].events for each in reached_from(name, library)
        ):
            yield Fault(
                field,
                f"{name!r} reads {RECEIPT}, and only enrolled users have receipts; "
                "give every variant enroll: true",
            )


def _references(metric: Metric) -> dict[str, str]:
    parts = dict(zip(("of", "per"), metric.parts, strict=False))
    return parts | {f"covariates[{i}]": name for i, name in enumerate(metric.covariates)}


def reached_from(start: str, library: Library) -> set[str]:
    reached, waiting = set(), [start]
    while waiting:
        name = waiting.pop()
        if name not in reached and name in library:
            reached.add(name)
            waiting += _references(library[name]).values()
    return reached


def _unknown(name: str) -> str:
    return f"there is no metric {name!r}"

"""A metric's effect among the units that share the value of an attribute."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from math import hypot, sqrt

from domain.analysis.aggregates import UnitCount
from domain.analysis.direction import (
    has_few_converted,
    has_few_events_for_quantile,
    is_nearly_normal,
)
from domain.analysis.effects import is_control_near_zero, judge
from domain.analysis.estimate import Estimate
from domain.analysis.findings import Segment
from domain.analysis.looks import Look
from domain.analysis.measured import MeasuredMetric
from domain.analysis.quantiles import Gap
from domain.analysis.query import Cell


def segments_of(
    measured: MeasuredMetric,
    attributes: Sequence[str],
    looks: Mapping[int, Look],
    shared_by: int,
    is_invalid_split: Callable[[list[UnitCount]], bool],
) -> list[Segment]:
    """In the order of the attributes, the largest first, and the units with no value last."""
    groups: defaultdict[tuple[str, str, bool], list[Cell]] = defaultdict(list)
    for cell in measured.sums.cells:
        if cell.attribute is not None and (cell.value is not None or cell.missing):
            groups[cell.attribute, cell.value or "", cell.missing].append(cell)
    shared_by *= len(groups)
    segments = []
    for (attribute, value, missing), cells in groups.items():
        counts = [UnitCount(c.period, c.variant_id, c.moments.units, 0) for c in cells]
        is_invalid = is_invalid_split(counts)
        rest = [
            cell
            for cell in measured.sums.cells
            if cell.attribute == attribute
            and (cell.value, cell.missing) != (cells[0].value, missing)
        ]
        own, others = measured.estimates_in(cells), measured.estimates_in(rest)
        rows = [measured.row(cells, 0, None)]
        for index, look in looks.items():
            better = measured.metric.better
            effect = judge(own[index], better, look, shared_by, is_invalid=is_invalid)
            rows.append(measured.row(cells, index, effect))
        differs = not is_invalid and any(
            _lifts_differ(own[index], others[index], look, shared_by)
            for index, look in looks.items()
        )
        segments.append(Segment(attribute, value, differs, rows, missing))

    def order(segment: Segment) -> tuple[int, bool, int, str]:
        units = sum(row.units for row in segment.variants)
        return attributes.index(segment.attribute), segment.missing, -units, segment.value

    return sorted(segments, key=order)


def _lifts_differ(
    own: Estimate | None, others: Estimate | None, look: Look, shared_by: int
) -> bool:
    if not (own and others):
        return False
    z = look.z(own.units + others.units, shared_by)
    if not (is_nearly_normal(own) and is_nearly_normal(others)):
        return False
    if own.quantiles and others.quantiles:
        is_early = any(map(has_few_events_for_quantile, (own, others)))
        return not is_early and _gaps_differ(own.quantiles.gap(z), others.quantiles.gap(z))
    if any(has_few_converted(each) or is_control_near_zero(each, z) for each in (own, others)):
        return False
    gap = own.difference / abs(own.control.mean) - others.difference / abs(others.control.mean)
    variances = zip(_lift_variances(own), _lift_variances(others), strict=True)
    return abs(gap) > z * sqrt(max(map(sum, variances))) > 0


def _gaps_differ(own: Gap | None, others: Gap | None) -> bool:
    if not (own and others):
        return False
    lower, higher = sorted((own, others), key=lambda gap: gap.size)
    return higher.size - lower.size > hypot(lower.up, higher.down)


def _lift_variances(found: Estimate) -> tuple[float, float]:
    """By the delta method: with each arm's own variance, and with the arms' variance pooled."""
    base, share = found.control.mean, found.control.values.units / found.units
    ratio = found.variant.mean / base
    own = found.variant.variance + ratio * ratio * found.control.variance
    pooled = found.pooled_variance * (share + ratio * ratio * (1 - share))
    return own / base / base, pooled / base / base

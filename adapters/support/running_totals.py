"""Each unit's totals as they stood at many times, from what it added between those times.

Import this module on first use only, because numpy takes time and memory that assignment never
needs. Its work blocks, and belongs in a thread.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from adapters.support.interval_rows import KEY_COLUMNS, RowFormat
from adapters.support.spool import Spool
from domain.ports import Sample

Numbers: TypeAlias = NDArray[np.float64]

_INCREMENT = np.dtype([("unit", np.uint32), ("amount", np.float64)])


class UnitGroup(NamedTuple):
    """These are the units of one period and group, in rising order of their `starts`."""

    period: int
    group: int
    offset: int
    starts: Numbers

    def started_by(self, time: float) -> slice:
        """Say where, in a column of totals, those are that had started by this time."""
        return slice(self.offset, self.offset + int(self.starts.searchsorted(time, "right")))


class RowDecoder:
    """This turns blocks of bytes into rows of numbers. A row may go on in the next block."""

    def __init__(self, row_format: RowFormat, columns: int) -> None:
        self._format = row_format
        self._width = KEY_COLUMNS + columns
        self.unread = b""

    def __call__(self, block: bytes) -> Numbers:
        data, (dtype, row_header, number_header) = self.unread + block, self._format
        number = np.dtype([("header", f"V{number_header}"), ("value", dtype)])
        row = np.dtype([("header", f"V{row_header}"), ("numbers", number, self._width)])
        count = len(data) // row.itemsize
        self.unread = data[count * row.itemsize :]
        return np.frombuffer(data, row, count)["numbers"]["value"].astype(np.float64)


class RunningTotals:
    """This takes the rows that `interval_rows` describes, in any order, and adds them up.

    The amounts wait in a temporary file. Memory holds only a few numbers for each unit, and the
    columns that are being read.
    """

    def __init__(self, spool: Spool[bytes], row_format: RowFormat, columns: int) -> None:
        self._spool = spool
        self._decode = RowDecoder(row_format, columns)
        # The positions of the spool's pages, by interval and column.
        self._pages: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        # Each unit's period, group and start. A number that no unit has never starts.
        self._units: Numbers = np.empty((3, 0))
        self._positions: NDArray[np.intp] = np.empty(0, np.intp)

    def add(self, block: bytes) -> None:
        """Take more rows. A row may go on in the next block."""
        rows = self._decode(block)
        if not len(rows):
            return
        rows = rows[rows[:, KEY_COLUMNS - 1].argsort(kind="stable")]
        columns = np.ascontiguousarray(rows.T)
        numbers, periods, groups, starts, intervals = columns[:KEY_COLUMNS]
        units = numbers.astype(np.intp)
        self._make_room(int(units.max()) + 1)
        self._units[0, units], self._units[1, units] = periods, groups
        np.minimum.at(self._units[2], units, starts)
        for run in _runs(intervals):
            for column, amounts in enumerate(columns[KEY_COLUMNS:, run]):
                self._write(int(intervals[run.start]), column, units[run], amounts)

    def finish(self) -> list[UnitGroup]:
        """Put the units in order, once all the rows are in, and list their groups."""
        assert not self._decode.unread
        known = np.flatnonzero(np.isfinite(self._units[2]))
        order = known[np.lexsort(self._units[::-1, known])]
        periods, groups, starts = self._units[:, order]
        self._positions = np.zeros(self._units.shape[1], np.intp)
        self._positions[order] = np.arange(len(order))
        self._units = self._units[:, order]
        return [
            UnitGroup(int(periods[run.start]), int(groups[run.start]), run.start, starts[run])
            for run in _runs(periods, groups)
        ]

    def column(self, column: int, intervals: int) -> Iterator[Numbers]:
        """Give every unit's total at the end of each interval. It is one array, which changes."""
        totals = np.zeros(self._units.shape[1])
        for interval in range(intervals):
            for position in self._pages.get((interval, column), ()):
                increments = np.frombuffer(self._spool.page(position), _INCREMENT)
                np.add.at(totals, self._positions[increments["unit"]], increments["amount"])
            yield totals

    def _make_room(self, units: int) -> None:
        size = self._units.shape[1]
        if units > size:
            more = np.full((3, max(units - size, size // 2)), np.inf)
            self._units = np.concatenate([self._units, more], axis=1)

    def _write(self, interval: int, column: int, units: NDArray[np.intp], amounts: Numbers) -> None:
        changed = np.flatnonzero(amounts)
        if len(changed):
            increments = np.empty(len(changed), _INCREMENT)
            increments["unit"], increments["amount"] = units[changed], amounts[changed]
            self._pages[interval, column].append(self._spool.page_count())
            self._spool.write(increments.tobytes())


def sample_of(values: Numbers) -> Sample:
    mean = float(values.mean())
    distances = values - mean
    squares = distances * distances
    return Sample(
        len(values),
        count(values),
        mean,
        float(squares.sum()),
        float((squares * distances).sum()),
        count(values < 0),
    )


def count(values: Numbers | NDArray[np.bool_]) -> int:
    """Count those that are not 0, or are true."""
    return int(np.count_nonzero(values))


def _runs(*keys: Numbers) -> Sequence[slice]:
    """Split sorted rows wherever one of their keys changes."""
    changes = np.flatnonzero(np.diff(keys).any(axis=0)) + 1
    bounds = [0, *changes.tolist(), len(keys[0])]
    return [slice(start, end) for start, end in pairwise(bounds) if start < end]

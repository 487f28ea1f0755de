"""The histograms of a query's quantiles at many times, from a row for each of their events.

Like `running_totals`, it is imported on first use only, and its work belongs in a thread.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from msgspec.structs import replace

from adapters.support.interval_rows import KEY_COLUMNS, RowFormat
from adapters.support.running_totals import Numbers, RowDecoder
from adapters.support.sums_over_time import last_counted
from adapters.support.sums_sql import SumsSql
from domain.ports import Bucket, Cell, Measure, Sums

_SUMS_OF_A_BUCKET = len(Bucket.__struct_fields__) - 1


class RunningHistograms:
    """This takes the rows of events that `interval_rows` describes, and adds them up.

    A unit's rows must come together. Memory holds only the last block of them, and the buckets.
    """

    def __init__(self, sql: SumsSql, row_format: RowFormat, times: Sequence[datetime]) -> None:
        self._sql = sql
        self._times = times
        self._measures = {sql.list_index(each): each for each in sql.query.measures}
        self._decode = RowDecoder(row_format, len(self._measures))
        self._held: Numbers = np.empty((0, KEY_COLUMNS + len(self._measures)))
        # By column, period and variant, and then by bucket: its sums at each time.
        self._sums: defaultdict[tuple[int, int, str], defaultdict[int, Numbers]] = defaultdict(
            lambda: defaultdict(lambda: np.zeros((len(times), _SUMS_OF_A_BUCKET)))
        )

    def add(self, block: bytes) -> None:
        """Take more rows. The last unit's wait, since they may go on in the next block."""
        rows = np.concatenate([self._held, self._decode(block)])
        if len(rows):
            is_last = rows[:, 0] == rows[-1, 0]
            self._held = rows[is_last]
            self._add_units(rows[~is_last])

    def put_into(self, measures: Sequence[Measure], answers: list[list[Sums]]) -> list[list[Sums]]:
        """Give the cells their histograms, once all the rows are in. `answers` are by time."""
        self._add_units(self._held)

        def filled(measure: Measure, sums: Sums, time: int) -> Sums:
            if not measure.has_histogram:
                return sums
            column = self._sql.list_index(measure)
            return replace(sums, cells=[self._filled(cell, column, time) for cell in sums.cells])

        return [
            [filled(measure, sums, time) for measure, sums in zip(measures, answer, strict=True)]
            for time, answer in enumerate(answers)
        ]

    def _filled(self, cell: Cell, column: int, time: int) -> Cell:
        sums = self._sums[column, cell.period, cell.variant_id]
        buckets = (Bucket(index, *sums[index][time].tolist()) for index in sorted(sums))
        return replace(cell, histogram=tuple(bucket for bucket in buckets if bucket.events))

    def _add_units(self, rows: Numbers) -> None:
        for column in self._measures:
            own = rows[~np.isnan(rows[:, KEY_COLUMNS + column])]
            if len(own):
                buckets = own[:, KEY_COLUMNS + column]
                order = np.lexsort((-buckets, own[:, 0]))
                self._add_events(column, own[order, :KEY_COLUMNS].T, buckets[order])

    def _add_events(self, column: int, keys: Numbers, buckets: Numbers) -> None:
        """Each unit's events come together, the largest first."""
        query, measure = self._sql.query, self._measures[column]
        numbers, periods, variants, starts, intervals = keys
        ends = [last_counted(query.as_of(time), measure) for time in self._times]
        counts_from = np.maximum(intervals, np.searchsorted(ends, starts))
        units = np.cumsum(np.diff(numbers, prepend=numbers[0]) != 0)
        # One number for each cell and bucket. The indexes of buckets lie within 2**15 of 0.
        slots = (periods * len(query.variant_ids) + variants) * 2**16 + buckets
        _, examples, slot_of = np.unique(slots, return_index=True, return_inverse=True)

        sums = np.zeros((len(examples), len(self._times), _SUMS_OF_A_BUCKET))
        for time in range(len(self._times)):
            counted = np.flatnonzero(counts_from <= time)
            of_units, into = units[counted], slot_of[counted]
            sizes = np.bincount(of_units)
            ranks = np.arange(1.0, len(counted) + 1) - (np.cumsum(sizes) - sizes)[of_units]
            for field, weights in enumerate((None, ranks == 1, ranks, ranks**2, sizes[of_units])):
                sums[:, time, field] = np.bincount(into, weights, len(examples))
        for row, more in zip(examples.tolist(), sums, strict=True):
            cell = column, int(periods[row]), query.variant_ids[int(variants[row])]
            self._sums[cell][int(buckets[row])] += more

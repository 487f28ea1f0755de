"""The rows in which a database says what each unit added in the intervals between some times.

A row has only 64-bit floats:

- the unit's number, which is at least 0 and not far above the number of units;
- its period, and the number of its group, such as the index of its variant;
- its start, which is when it begins to count. If its rows differ, the earliest is taken;
- the interval, which is the number of the times that are before what the row adds;
- and then the amount that it adds to each column.

The rows for histograms have the same keys, but each is for one event. In place of the amounts it
has the event's bucket in each histogram, or NaN where the event does not count.
"""

from typing import NamedTuple

KEY_COLUMNS = 5
BLOCK_BYTES = 4 * 2**20


class RowFormat(NamedTuple):
    """This says how a database encodes a row: numpy's name of its floats, and the bytes to skip."""

    dtype: str
    row_header: int = 0
    number_header: int = 0

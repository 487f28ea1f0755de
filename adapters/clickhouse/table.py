"""The table of events. A test checks that docs/reference/clickhouse.md has the same.

It has no unique key. Copies of an event have one sorting key, and of those the highest `rank` is
`winning_copy`. Merges drop the others in time, and FINAL does until then.
"""

from datetime import timedelta

from adapters.support.epoch import microseconds

# DateTime64 does not reach the years 1 to 9999, so times are microseconds since 1970.
MONTH = microseconds(timedelta(days=30))
_FIRST_MONTH = 600  # In 2019. Earlier times share it, so that stray ones make no partitions.

COLUMNS = {
    "name": "LowCardinality(String)",
    "unit_type": "LowCardinality(String)",
    "unit_id": "String",
    "id": "String",
    "value": "Float64",
    "occurred_at": "Int64",
    "streamed_at": "Nullable(Int64)",
    "from_device": "Bool",
    "properties": "String",
    "texts": "Map(String, String)",
    "rank": "Int64",  # It comes last, and its default follows it.
}
RANK = "if(from_device, 0, 9000000000000000000) - toUnixTimestamp64Nano(now64(9))"
PARTITION_KEY = f"greatest(intDiv(occurred_at, {MONTH}), {_FIRST_MONTH})"
SORTING_KEY = "name, unit_type, unit_id, id"
_COLUMN_LINES = ",\n".join(f"    {name} {kind}" for name, kind in COLUMNS.items())

CREATE = f"""
CREATE TABLE IF NOT EXISTS events (
{_COLUMN_LINES} DEFAULT {RANK},
    INDEX by_unit SHA256(unit_id) TYPE bloom_filter(0.001)
)
ENGINE = ReplacingMergeTree(rank)
PARTITION BY {PARTITION_KEY}
ORDER BY ({SORTING_KEY})
SETTINGS fsync_after_insert = 1, fsync_part_directory = 1
"""


def partitions(first: int, last: int) -> list[str]:
    """Those of these times, and one more on each side. A copy may be dated a little apart from the
    one that wins over it, and FINAL must see both."""
    low, high = (max(time // MONTH, _FIRST_MONTH) for time in (first - MONTH, last + MONTH))
    return [str(month) for month in range(low, high + 1)]

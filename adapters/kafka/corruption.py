"""Reading a partition that holds a corrupt batch, such as one whose checksum is wrong.

The driver raises an error in place of all that it has fetched, the sound records included.
"""

from typing import Any

from aiokafka.errors import CorruptRecordException

_FETCH_MS = 2000


async def rewind(consumer: Any) -> None:
    """Move every partition back to its last commit."""
    for partition, offset in (await consumer.seek_to_committed()).items():
        if offset is None or offset <= 0:  # The driver leaves these where they are.
            await consumer.seek_to_beginning(partition)


async def unread(consumer: Any) -> dict[Any, int]:
    """Count the offsets that wait in each partition that has any, and is not paused."""
    partitions = [*consumer.assignment() - consumer.paused()]
    ends = await consumer.end_offsets(partitions)
    counts = {each: ends[each] - await consumer.position(each) for each in partitions}
    return {partition: count for partition, count in counts.items() if count > 0}


async def sound_records(consumer: Any, partition: Any, limit: int) -> list[Any] | None:
    """Read one record at a time, up to the corrupt batch. None means that it comes first."""
    records: list[Any] = []
    try:
        while len(records) < limit:
            batch = await consumer.getmany(partition, timeout_ms=_FETCH_MS, max_records=1)
            if not batch:
                break
            records += batch[partition]
    except CorruptRecordException:
        return records or None
    return records


async def skip_corrupt_batch(consumer: Any, partition: Any, limit: int) -> range:
    """Move on by one offset at a time, since the batch's own record of its length may be wrong.

    It gives the offsets that it has skipped, which are committed.
    """
    first = offset = await consumer.position(partition)
    while offset - first < limit:
        offset += 1
        consumer.seek(partition, offset)
        if await sound_records(consumer, partition, 1) is not None:
            break
    consumer.seek(partition, offset)
    await consumer.commit({partition: offset})
    return range(first, offset)

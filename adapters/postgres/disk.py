"""Whether the server's disk has room, which PostgreSQL tells only by refusing a write."""

ADVICE = "has no space left on its disk; free some, or enlarge it"
# About 4 MB. A new table has no free space to reuse, so its file must grow. A temporary one writes
# next to no WAL, and is not replicated. A role that may not make one is taken to have room.
TRIAL_WRITE = """
    DO $$
    BEGIN
        SET LOCAL temp_tablespaces = '';
        CREATE TEMPORARY TABLE room_on_disk ON COMMIT DROP AS
        SELECT repeat('x', 1000) FROM generate_series(1, 4096);
    EXCEPTION WHEN insufficient_privilege THEN NULL;
    END $$
"""

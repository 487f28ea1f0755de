"""This process's snapshot of the flags. `Definitions` keeps it up to date."""

from collections.abc import Iterable
from operator import attrgetter

from domain.flags.evaluation import CompiledFlag, digest_of
from domain.flags.flag import FlagChange, StoredFlag

# In order of name, archived flags too. A change replaces it whole.
FlagSnapshot = dict[str, CompiledFlag]


def snapshot_of(flags: Iterable[StoredFlag], earlier: FlagSnapshot) -> FlagSnapshot:
    """Compile the flags that differ from those in the earlier snapshot."""
    snapshot = {}
    for flag in sorted(flags, key=attrgetter("name")):
        old = earlier.get(flag.name)
        is_same = old and old.flag == flag and old.digest == digest_of(flag)
        snapshot[flag.name] = old if old and is_same else CompiledFlag(flag)
    return snapshot


def snapshot_after(changes: Iterable[FlagChange], earlier: FlagSnapshot) -> FlagSnapshot:
    """Put committed changes into a snapshot, unless it already has a later revision."""
    known = {name: compiled.flag for name, compiled in earlier.items()}
    for change in changes:
        old, new = known.pop(change.entry.flag, None), change.flag
        if new:
            is_overtaken = old and old.created_at == new.created_at and old.revision > new.revision
            known[new.name] = old if old and is_overtaken else new
    return snapshot_of(known.values(), earlier)

"""The options of `import` and `track` that say how a file is read."""

from datetime import tzinfo

from msgspec import Struct

from entrypoints.cli.files.rows import Where


class FileLayout(Struct, frozen=True, kw_only=True):
    unit: str
    zone: tzinfo
    decimal: str | None = None
    date_order: str | None = None
    exact_ids: bool = False
    where: Where = {}
    skip_bad_rows: bool = False

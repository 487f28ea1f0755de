"""What a cell of the variant column means."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from domain import identifiers
from entrypoints.cli.files import cells
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import heading_key


def known_variant(variants: Sequence[str], renamed: Mapping[str, str]) -> Callable[[str], str]:
    """Make the function that gives a cell's variant, which must be one of these."""
    mapped = {}
    for written, name in renamed.items():
        variant = look_up(name, variants)
        if variant is None:
            raise BadFile(f"--map {written}={name}: the variants are {', '.join(variants)}")
        mapped[written] = variant

    @lru_cache(1000)
    def read(cell: str) -> str:
        written = look_up(cell, mapped)
        variant = look_up(cell, variants) if written is None else mapped[written]
        if variant is None:
            raise ValueError(
                f"is not one of the variants: {', '.join(variants)}. "
                f"--map {cell[:40]}=NAME renames it"
            )
        return variant

    return read


def any_variant(renamed: Mapping[str, str]) -> Callable[[str], str]:
    """Make the function that takes any name as a variant, in the spelling that came first."""
    spellings: dict[str, str] = {}

    @lru_cache(1000)
    def read(cell: str) -> str:
        written = look_up(cell, renamed)
        # A variant that gives nothing may well be called "none".
        if written is None and cells.is_missing(cell) and cell.lower() != "none":
            hint = f"; if it is one, give --map {cell}=NAME" if cell else ""
            raise ValueError(f"names no variant{hint}")
        name = identifiers.label(str(cell) if written is None else renamed[written])
        if len(spellings) > 1000:
            raise BadFile("the --variant column has over 1,000 values; is it the right column?")
        return spellings.setdefault(heading_key(name), name)

    return read


def look_up(name: str, names: Iterable[str]) -> str | None:
    """Find the name as it is written, or else in any case if that fits only one."""
    alike = [known for known in names if heading_key(known) == heading_key(name)]
    exact = (known for known in alike if unicodedata.normalize("NFC", known) == name)
    return next(exact, alike[0] if len(alike) == 1 else None)

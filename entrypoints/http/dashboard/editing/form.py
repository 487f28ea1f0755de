"""What a person has typed. An input's name is the path that a fault of the API would have.

A form has sections, one for each field of the document. It remembers digests of how they began,
so only those that the person changed are sent, and the others stay exactly as they are stored.
The digests are of smaller parts, so that two people's edits of one section can be merged.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from hashlib import sha256
from typing import TypeVar
from urllib.parse import parse_qsl, urlencode

from domain.errors import Fault
from domain.json_values import encode

T = TypeVar("T")

MOST_FIELDS = 2000
# A larger section is not shown, so that any form fits in one request.
LARGEST_SECTION = 500_000


class Form:
    def __init__(self, sections: Sequence[str], typed: Mapping[str, object]) -> None:
        self.sections = sections
        self.values = {name: as_submitted(str(text)) for name, text in typed.items()}
        self.faults: dict[str, str] = {}
        self.focus = ""

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    def begin(self, revision: int = 0) -> "Form":
        """Mark what it holds now as what is stored."""
        for section in self.sections:
            if sum(map(len, self._of(section).values())) > LARGEST_SECTION:
                self._put(section, {f"{section}.too_long": "yes"})
        self.values["was"] = urlencode(self._digests())
        self.values["revision"] = str(revision)
        return self

    @property
    def seen_revision(self) -> int:
        return int(self["revision"]) if re.fullmatch("[0-9]{1,18}", self["revision"]) else 0

    def shown(self) -> list[str]:
        return [section for section in self.sections if not self[f"{section}.too_long"]]

    def changed(self) -> list[str]:
        sections = set(map(section_of, self._differing(self._digests())))
        return [each for each in self.shown() if each in sections]

    def digest(self) -> str:
        return _digest(sorted(self._digests().items()))

    def catch_up(self, stored: "Form") -> list[str]:
        """Take in what someone else has saved. Return the parts that both have changed."""
        mine, theirs = self._digests(), stored._digests()
        by_me, by_them = self._differing(mine), self._differing(theirs)
        clashes = {part for part in by_me & by_them if mine.get(part) != theirs.get(part)}
        # Parts do not line up once variants have come or gone, or a section is hidden.
        for part in by_me | by_them:
            if part.endswith((".id", ".too_long")) and (section := section_of(part)):
                ours, others = (
                    {p for p in by if section_of(p) == section} for by in (by_me, by_them)
                )
                if ours and others:
                    clashes, by_them = clashes - ours | {section}, by_them - others
        taken = by_them - by_me
        self.values = {name: text for name, text in self.values.items() if _part(name) not in taken}
        self.values |= {name: text for name, text in stored.values.items() if _part(name) in taken}
        self.values |= {name: stored[name] for name in ("was", "revision")}
        return sorted(clashes)

    def rows(self, listed: str) -> list[str]:
        """Such as `variants[0]` and `variants[1]`."""
        row = re.compile(re.escape(listed) + r"\[[0-9]{1,4}]")
        found = {match[0] for name in self.values if (match := row.match(name))}
        return sorted(found, key=lambda each: (len(each), each))

    def add_row(self, listed: str, **parts: str) -> None:
        self.keep_rows(listed, lambda _: True)
        row = f"{listed}[{len(self.rows(listed))}]"
        self.values |= {f"{row}.{part}": text for part, text in parts.items()}
        self.focus = f"{row}.{next(iter(parts))}"

    def keep_rows(self, listed: str, is_kept: Callable[[str], object]) -> None:
        """The rest move up."""
        places = {row: f"{listed}[{n}]" for n, row in enumerate(filter(is_kept, self.rows(listed)))}
        before, self.values = self.values, {}
        for name, text in before.items():
            index, bracket, part = name.removeprefix(listed).partition("]")
            if not name.startswith(f"{listed}["):
                self.values[name] = text
            elif place := places.get(listed + index + bracket):
                self.values[place + part] = text

    def arrange(self, action: str, blanks: Mapping[str, dict[str, str]]) -> bool:
        """Carry out "add LIST" or "remove ROW", and say whether it was one of those."""
        verb, _, target = action.partition(" ")
        listed = re.sub(r"\[[0-9]+]$", "", target)
        if listed not in blanks:
            return False
        if verb == "add":
            self.add_row(listed, **blanks[listed])
        else:
            self.keep_rows(listed, lambda row: row != target)
            self.focus = f"add {listed}"
        return True

    def swap_rows(self, one: str, other: str) -> None:
        places = {one: other, other: one}
        before, self.values = self.values, {}
        for name, text in before.items():
            row, bracket, part = name.partition("]")
            self.values[places.get(row + bracket, row + bracket) + part] = text

    def read(self, name: str, parse: Callable[[str], T]) -> T | None:
        """None if it is empty or faulty."""
        try:
            return parse(self[name].strip()) if self[name].strip() else None
        except ValueError as error:
            self.faults.setdefault(name, str(error))
            return None

    def place(self, faults: Iterable[Fault]) -> None:
        """Each goes to its input, or else to the nearest group. The first at a place stays."""
        places = {name[: end.start()] for name in self.values for end in _STEP.finditer(name)}
        for fault in faults:
            steps = [fault.field[: end.start()] for end in _STEP.finditer(fault.field)]
            place = next((step for step in reversed(steps) if step in places), steps[0])
            self.faults.setdefault(place, fault.error)

    def _digests(self) -> dict[str, str]:
        """By part. An empty input is as none, which is what a browser sends for an unticked box."""
        parts = defaultdict(list)
        for name, text in sorted(self.values.items()):
            if text and section_of(name) in self.sections:
                parts[_part(name)].append((name, text))
        return {part: _digest(typed) for part, typed in parts.items()}

    def _differing(self, digests: dict[str, str]) -> set[str]:
        """The parts that are not as they began."""
        return {part for part, _ in digests.items() ^ dict(parse_qsl(self["was"])).items()}

    def _of(self, section: str) -> dict[str, str]:
        return {name: text for name, text in self.values.items() if section_of(name) == section}

    def _put(self, section: str, values: dict[str, str]) -> None:
        self.values = {n: text for n, text in self.values.items() if section_of(n) != section}
        self.values |= values


_STEP = re.compile(r"[.\[]|\Z")


def section_of(name: str) -> str:
    return _STEP.split(name, 1)[0]


def _part(name: str) -> str:
    """One input, or a whole list. Variants have ids, so each of their columns can be a part."""
    listed, bracket, rest = name.partition("[")
    return listed + rest.partition("]")[2] if bracket and listed == "variants" else listed


def _digest(typed: object) -> str:
    return sha256(encode(typed)).hexdigest()[:16]


def as_submitted(text: str) -> str:
    """A browser sends every kind of line break alike."""
    return text.replace("\r\n", "\n").replace("\r", "\n")

"""YAML (and so JSON) as a tree of scalars as written, each with its line.

It is built from the parser's events, so that a blow-up is refused before it has grown.
"""

import json
import re
from collections.abc import Iterator

from msgspec import Struct
from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from domain.json_values import MAX_DEPTH
from entrypoints.cli.files.formats import BadFile

# The wrapper and its list come on top of an experiment's own depth.
MAX_LEVELS = MAX_DEPTH + 2
MAX_REPEATED_SIZE = 4 * 2**20
_NODE_SIZE = 16
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*:)?')
_STRING_TAG = "tag:yaml.org,2002:str"


class Node(Struct):
    """A mapping's `children` are its keys and values in turn. `size` counts aliases as expanded."""

    line: int
    text: str | None = None
    quoted: bool = False
    is_mapping: bool = False
    children: list["Node"] = []
    size: int = _NODE_SIZE
    height: int = 0


def parse_tree(text: str, name: str) -> Node | None:
    """None for a file with nothing in it."""
    text = _json_as_yaml(text)
    try:
        stream = iter(YAML(typ="safe", pure=True).parse(text))
        roots = []
        for event in stream:
            if isinstance(event, events.DocumentStartEvent):
                root = _Builder(stream, name).node(next(stream), 0)
                roots += [root] if root.text != "" else []
                if len(roots) > 1:
                    raise BadFile(
                        f"{name}:{root.line}: the file has a second document; put all experiments "
                        "in one list"
                    )
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = " ".join(part for part in (error.context, error.problem) if part)
        cause += "; indent with spaces, not tabs" if "'\\t'" in cause else ""
        cause += (
            "; the file has no-break spaces, which YAML takes for text" if "\xa0" in text else ""
        )
        raise BadFile(f"{name}:{mark.line + 1 if mark else 1}: not YAML or JSON: {cause}") from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise BadFile(f"{name}:{line}: character U+{error.character:04X} is not allowed") from None
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        raise BadFile(f"{name}: not YAML or JSON: {error}") from None
    return roots[0] if roots else None


def _json_as_yaml(text: str) -> str:
    """JSON allows characters that YAML refuses or takes for line breaks, and keys of any length."""
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return text
    text = re.sub(
        "[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]", lambda c: rf"\u{ord(c[0]):04x}", text
    )
    return _JSON_STRING.sub(lambda s: f"? {s[0]}" if s[1] and len(s[0]) > 1000 else s[0], text)


class _Builder:
    def __init__(self, stream: Iterator[events.Event], name: str) -> None:
        self._stream = stream
        self._name = name
        self._anchors: dict[str, Node] = {}
        self._repeated = 0

    def node(self, event: events.Event, depth: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._bad(
                    line,
                    f"the alias *{event.anchor} must come after the whole of the value that it "
                    "refers to",
                )
            node = self._anchors[event.anchor]
            self._check_depth(line, depth + node.height)
            self._repeated += node.size
            if self._repeated > MAX_REPEATED_SIZE:
                raise self._bad(line, "the file is too large, with its aliases expanded; split it")
            return node

        assert isinstance(event, events.ScalarEvent | events.CollectionStartEvent)
        if event.tag not in (None, _STRING_TAG):
            raise self._bad(line, f"the tag {event.tag} is not supported; write the plain value")
        if isinstance(event, events.ScalarEvent):
            # JSON writes a character beyond the first 65,536 as two escapes.
            text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
            node = Node(line, text, bool(event.style or event.tag), size=_NODE_SIZE + len(text))
        else:
            self._check_depth(line, depth + 1)
            node = Node(line, is_mapping=isinstance(event, events.MappingStartEvent), height=1)
            while not isinstance(inner := next(self._stream), events.CollectionEndEvent):
                node.children.append(child := self.node(inner, depth + 1))
                node.size += child.size
                node.height = max(node.height, child.height + 1)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _check_depth(self, line: int, levels: int) -> None:
        if levels > MAX_LEVELS:
            raise self._bad(line, f"an experiment is nested more than {MAX_DEPTH} levels deep")

    def _bad(self, line: int, cause: str) -> BadFile:
        return BadFile(f"{self._name}:{line}: {cause}")

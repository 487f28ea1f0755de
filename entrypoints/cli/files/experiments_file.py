"""An experiments file, read as its author meant it, and written so that it reads back the same."""

import re
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any, BinaryIO, Literal

from ruamel.yaml import YAML
from ruamel.yaml.representer import SafeRepresenter

from domain import identifiers, values
from domain.errors import Fault, join
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.text import open_text
from entrypoints.cli.files.yaml_tree import Node, parse_tree

MAX_FILE_SIZE = 128 * 2**20
# Where only text makes sense, `2.10`, `007` and `true` are taken as written.
_TEXT_FIELD = re.compile(
    r"experiments\[\d+\]\.(name|id|description|unit_type|winner|layer\.name|overrides\..*"
    r"|excluded\[\d+\]|variants\[\d+\]\.(name|id|description)|targeting\[\d+\]\.attribute"
    r"|analysis\.(primary|guardrails\[\d+\]\.metric|(secondary|segments)\[\d+\]))"
    r"|metrics\[\d+\]\.(name|event|of|per|value_property|subtract|title|unit|covariates\[\d+\])"
    r"|flags\[\d+\]\.(name|description|unit_type|rules\[\d+\]\.targeting\[\d+\]\.attribute)",
    re.DOTALL,
)
_WORD_FIELD = re.compile(
    r"experiments\[\d+\]\.(status|targeting\[\d+\]\.op)|metrics\[\d+\]\.(kind|better|senders)"
    r"|flags\[\d+\]\.rules\[\d+\]\.targeting\[\d+\]\.op"
)
_NUMBER_FIELD = re.compile(
    r"experiments\[\d+\]\.(traffic|variants\[\d+\]\.allocation|layer\.range\[\d+\]"
    r"|analysis\.(plan\.units|guardrails\[\d+\]\.margin))"
    r"|metrics\[\d+\]\.((window|baseline|after)_days|quantile|cap\.(percentile|value)|currency\..*)"
    r"|flags\[\d+\]\.rules\[\d+\]\.share"
)
_WHERE_FIELD = re.compile(r"metrics\[\d+\]\.where\.")
_CONDITION = re.compile(r"(experiments|flags\[\d+\]\.rules)\[\d+\]\.targeting\[\d+\]")
_TIME_FIELD = re.compile(r"experiments\[\d+\]\.(start_at|end_at|analysis\.plan\.decide_at)")
Kind = Literal["text", "number", "time"]
# By the first word of a condition's operator.
_KIND_OF_VALUE: dict[str, Kind] = {
    "version": "text",
    "starts": "text",
    "ends": "text",
    "contains": "text",
    "before": "time",
    "after": "time",
}
_LISTS = ("experiments", "metrics", "flags")
_NULLS = ("", "~", "null", "Null", "NULL")
_BOOLEANS = {
    "true": True,
    "True": True,
    "TRUE": True,
    "false": False,
    "False": False,
    "FALSE": False,
}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,399})|0x[0-9a-fA-F]{1,100}|0o[0-7]{1,100}")
_FRACTION = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]{1,9})?")
_UNCLEAR = re.compile(r"[-+]?0[0-9]+|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)")


class ExperimentsFile:
    def __init__(self, name: str, root: Node) -> None:
        self.name = name
        self.faults: list[tuple[int, Fault]] = []
        self._lines: dict[str, int] = {}
        document = self._value(root, "", root.line)
        given = [key for key in _LISTS if isinstance(document, dict) and key in document]
        for key in given or _LISTS[:1]:
            if not (given and isinstance(document[key], list)):
                raise BadFile(
                    f"{name}:{root.line}: {key}: a top-level list of this name is required"
                )
        self.experiments: list[Any] = document.pop("experiments", [])
        self.metrics: list[Any] = document.pop("metrics", [])
        self.flags: list[Any] = document.pop("flags", [])
        for key in document:
            # As in Compose files, an `x-` key is a place to keep anchors.
            if not key.startswith("x-"):
                self._refuse(self.line_of(key), key, "unknown field")

    def line_of(self, field: str) -> int:
        """A field that is missing is looked for where its parent begins."""
        while field and field not in self._lines:
            field = field[: max(field.rfind("."), field.rfind("["), 0)]
        return self._lines[field]

    def _refuse(self, line: int, field: str, error: str) -> None:
        self.faults.append((line, Fault(field, error)))

    def _value(self, node: Node, path: str, line: int, kind: Kind | None = None) -> Any:
        self._lines[path] = line
        if node.text is not None:
            return self._scalar(node, node.text, path, kind or _kind_of(path))
        if not node.is_mapping:
            return [
                self._value(n, f"{path}[{i}]", n.line, kind) for i, n in enumerate(node.children)
            ]
        entries = self._entries(node, path)
        op = entries["op"][1].text if "op" in entries and _CONDITION.fullmatch(path) else None
        kind = _KIND_OF_VALUE.get((op or "").strip().lower().partition("_")[0])
        return {
            key: self._value(value, join(path, key), line, kind if key == "value" else None)
            for key, (line, value) in entries.items()
        }

    def _entries(self, node: Node, path: str) -> dict[str, tuple[int, Node]]:
        merged: dict[str, tuple[int, Node]] = {}
        own: dict[str, tuple[int, Node]] = {}
        for key, value in zip(node.children[::2], node.children[1::2], strict=True):
            if key.text is None:
                self._refuse(key.line, path, "a key must be text")
            elif key.text == "<<" and not key.quoted:
                for source in (
                    value.children if value.children and not value.is_mapping else [value]
                ):
                    if source.is_mapping:
                        merged = self._entries(source, path) | merged
                    else:
                        self._refuse(
                            key.line, join(path, "<<"), "a merge key (<<) can merge only mappings"
                        )
            elif (name := self._text(key.text, key.line, path)) in own:
                self._refuse(
                    key.line, join(path, name), f"duplicate key; first on line {own[name][0]}"
                )
            else:
                own[name] = key.line, value
        return merged | own

    def _text(self, text: str, line: int, path: str) -> str:
        try:
            return values.text(text)
        except ValueError as error:
            self._refuse(line, path, str(error))
            return "?"

    def _scalar(self, node: Node, text: str, path: str, kind: Kind | None) -> Any:
        if not node.quoted and text in _NULLS:
            return None
        if _WORD_FIELD.fullmatch(path):
            return self._text(text, node.line, path).strip().lower()
        if kind == "time":
            return re.sub(r" +(?=[-+Z]\S*$)", "", self._text(text, node.line, path))
        if kind == "number" and _FRACTION.fullmatch(text.strip()):
            text = text.strip()
        elif node.quoted or kind == "text":
            return self._text(text, node.line, path)
        if text in _BOOLEANS:
            return _BOOLEANS[text]
        if _INTEGER.fullmatch(text):
            return int(text, 0)
        if _UNCLEAR.fullmatch(text):
            self._refuse(
                node.line, path, f"{text} is not a JSON number; put it in quotes if it is text"
            )
            return text
        if _FRACTION.fullmatch(text):
            if _WHERE_FIELD.match(path) and re.search(r"\.[0-9]*0$", text):
                fix = "drop its trailing zeros if it is a number, or put it in quotes if it is text"
                self._refuse(node.line, path, f"{text} is ambiguous; {fix}")
            return Decimal(f"{text}0" if text.endswith(".") else text)
        return text


def _kind_of(path: str) -> Kind | None:
    if _TEXT_FIELD.fullmatch(path):
        return "text"
    if _NUMBER_FIELD.fullmatch(path):
        return "number"
    return "time" if _TIME_FIELD.fullmatch(path) else None


def read_experiments(file: BinaryIO, encoding: str | None) -> ExperimentsFile:
    name = getattr(file, "name", "<stdin>")
    content = file.read(MAX_FILE_SIZE + 1)
    if len(content) > MAX_FILE_SIZE:
        raise BadFile(f"{name} is over {MAX_FILE_SIZE // 2**20} MiB; split it")
    text = re.sub(r"\r\n?", "\n", open_text(BytesIO(content), name, encoding).read())
    # A DOS editor may end the file with Ctrl-Z.
    root = parse_tree(text.lstrip("\ufeff").removesuffix("\x1a"), name)
    if root is None:
        raise BadFile(f"{name} is empty; it needs a top-level `experiments:` list")
    return ExperimentsFile(name, root)


class _Representer(SafeRepresenter):
    def ignore_aliases(self, data: object) -> bool:
        return True

    def fraction(self, number: Decimal) -> Any:
        return self.represent_scalar("tag:yaml.org,2002:float", f"{number:f}")

    def text(self, text: str) -> Any:
        """Bare only if no reader of any YAML version could take it for something else."""
        bare = re.fullmatch(r"[A-Za-z_][ -~]*", text) or identifiers.is_uuid(text)
        unclear = text.lower() in ("y", "n", "yes", "no", "on", "off")
        return self.represent_scalar(
            "tag:yaml.org,2002:str", text, None if bare and not unclear else '"'
        )


_Representer.add_representer(Decimal, _Representer.fraction)
_Representer.add_representer(str, _Representer.text)


def write_yaml(document: dict[str, Any]) -> bytes:
    yaml = YAML(typ="safe", pure=True)
    yaml.Representer = _Representer
    yaml.default_flow_style = False
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.width = 2**20
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.dump(document, output := StringIO())
    return output.getvalue().encode()

"""Telling the encoding of a file that a person saved."""

import codecs
import re
from functools import partial
from io import TextIOWrapper
from typing import BinaryIO

import click
from charset_normalizer import from_bytes

from entrypoints.cli.files.formats import BadFile, refuse_binary

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [*(f"cp{n}" for n in range(1250, 1259)), "cp874", "cp932", "cp936", "cp949", "cp950"]
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
# What Western text does not have, and other code pages read as cp1252 do.
_NOT_WESTERN = re.compile(
    rf"[À-ÿ]{{3}}|[Ã][\x80-\xbf]|[¤¦¨¬¯¸ðþýÐÞÝƒˆ˜‡‰ŠšŽžŸ\ufffd]"
    rf"|[{_LETTER}][£¥§©«»¡¿±µ¶¼½¾¹²³¢‚„†‹›×÷•][{_LETTER}]|(?<![{_LETTER}])[£¥³¹¼¾‚][a-zß-ÿ]"
)
_SAMPLE_LINES = 2000

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The file's encoding, such as cp1250, if it cannot be detected.",
)


def open_text(file: BinaryIO, name: str, given: str | None) -> TextIOWrapper:
    """The file as text, with its line ends as they are. Every byte is known to decode."""
    head = file.read(4096)
    refuse_binary(head, name)
    encoding = next(
        (codec for mark, codec in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), given
    )
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is None:
        encoding = "utf-8" if _first_bad_line(file, "utf-8") is None else _code_page(file, name)
    elif line := _first_bad_line(file, encoding):
        raise BadFile(f"{name}:{line}: this is not {encoding} text; save the file as UTF-8")
    file.seek(0)
    return TextIOWrapper(file, encoding, newline="")


def _first_bad_line(file: BinaryIO, encoding: str) -> int | None:
    try:
        b"".decode(encoding)
        "a".encode(encoding)
    except LookupError:
        raise BadFile(
            f"--encoding {encoding} is not a known encoding; try one like cp1252"
        ) from None
    decoder = codecs.getincrementaldecoder(encoding)()
    file.seek(0)
    line = 1
    try:
        for chunk in iter(partial(file.read, 2**20), b""):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _code_page(file: BinaryIO, name: str) -> str:
    """A file does not name its code page. If it reads as Western, say so and take cp1252."""
    file.seek(0)
    sample: list[bytes] = []
    first = doubtful = None
    for number, line in enumerate(file, 1):
        if line.isascii():
            continue
        text = line.decode("cp1252", errors="replace")
        first = first or (number, text)
        if doubtful is None and _NOT_WESTERN.search(text):
            doubtful = number, text
        if len(sample) < _SAMPLE_LINES:
            sample.append(line)

    number, text = doubtful or first or (1, "")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\S{0,10}?\w{0,20}", text)
    shown = repr(word[0] if word else text[:40])
    if doubtful:
        likely = [m.encoding for m in from_bytes(b"".join(sample), cp_isolation=_CODE_PAGES)][:3]
        guess = " or ".join(likely) or "cp1252"
        raise BadFile(
            f"{name}:{number}: the file is not UTF-8, and its encoding cannot be detected ({shown} "
            f"in cp1252). Save it as UTF-8, or give --encoding, perhaps {guess}"
        )
    click.echo(
        f"{name} is not UTF-8. Reading it as cp1252, so that line {number} has {shown}; "
        "if that is wrong, give --encoding.",
        err=True,
    )
    return "cp1252"

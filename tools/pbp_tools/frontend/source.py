"""The one place where a user's bytes become text."""

from __future__ import annotations

import codecs
import os
import re
import sys
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import IO

from xdsl.utils.lexer import Location

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError

SYNTAXES = ("pbp", "foq", "mlir")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    " ": "\u00a0\u00ad\u2002\u2003\u2007\u2009\u200a\u200b\u200e\u200f\u202f\u2060\u3000\ufeff",
    "-": "−–—‐‑‒⊖",
    "*": "×∗·⋅",
    "/": "÷∕⁄",
    "|": "∣│",
    '"': "“”„",
    "^": "ˆ",
}
_PLAIN = {ord(sign): plain for plain, signs in _LOOKALIKES.items() for sign in signs} | {
    0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)
}


def plain(text: str) -> str:
    """`text` with ASCII for typeset spaces and signs, one for one, so that columns stay."""
    return text if text.isascii() else text.translate(_PLAIN)


@dataclass(frozen=True)
class Source:
    name: str
    text: str

    @staticmethod
    def of_text(name: str, text: str) -> Source:
        text = text.lstrip("\ufeff").rstrip("\x1a")
        return Source(name, re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text))

    @staticmethod
    def read(name: str, stream: IO[bytes]) -> Source:
        data = stream.read(limits.MLIR_BYTES + 1)
        if len(data) > limits.MLIR_BYTES:
            raise PBPError(f"{name} is larger than the limit of {limits.MLIR_BYTES:,} bytes")
        return Source.of_text(name, _decode(name, data))

    @staticmethod
    def open(path: str | os.PathLike[str]) -> Source:
        """Reads a file, or standard input for `-`."""
        name = os.fspath(path)
        try:
            if name == "-":
                return Source.read("<stdin>", sys.stdin.buffer)
            with open(name, "rb") as stream:
                return Source.read(name, stream)
        except OSError as error:
            raise PBPError(f"cannot read {name}: {error.strerror}") from None

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def location(self, offset: int) -> Location:
        line = bisect_right(self._line_starts, offset)
        return Location(self.name, line, offset - self._line_starts[line - 1] + 1)

    def line(self, number: int) -> str | None:
        starts = [*self._line_starts, len(self.text) + 1]
        return (
            self.text[starts[number - 1] : starts[number] - 1] if 0 < number < len(starts) else None
        )

    def syntax(self) -> str:
        """By the file's extension or, failing that, by what only one syntax can mean."""
        extension = os.path.splitext(self.name)[1][1:].lower()
        if extension in SYNTAXES:
            return extension
        code = re.sub(r"(?s)//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)", " ", plain(self.text))
        if not re.match(r"\s*((decl|use|const|param)\b|::)", code):
            return "mlir"
        if not re.search(r"::\s*define\b", code):
            return "pbp"
        # Position 0 is always an error in .pbp. The brackets after `call f` hold values instead.
        if re.search(r"\[\s*0\s*[],]", re.sub(r"(call\s+\w+|=)\s*\[\s*\[?", "", code)):
            return "foq"
        note = Note("say -f pbp if positions count from 1, or -f foq if they count from 0")
        raise PBPError(f"cannot tell which syntax {self.name} is in", notes=[note])


def _decode(name: str, data: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise PBPError(f"{name} is not text, or is damaged {encoding}") from None
    # Line by line, since an editor may have added a Windows-1252 comment to a UTF-8 file.
    return "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")

"""Text in any of the encodings that spreadsheets write, as UTF-8."""

import codecs
import re

from charset_normalizer import from_bytes

from demography.reading.cells.content import Content
from demography.schema.finding import Place, Refusal, error

_UTF8 = ("ascii", "utf_8")
# By `input.encoding`. The library tries utf_16 only after its byte order mark.
_ENCODINGS = {
    "auto": [*_UTF8, "utf_16", "utf_16_le", "utf_16_be", "cp1256"],
    "utf-8": [*_UTF8, "utf_16"],
    "utf-16": ["utf_8", "utf_16", "utf_16_le", "utf_16_be"],
    "cp1256": [*_UTF8, "utf_16", "cp1256"],
    "cp1252": [*_UTF8, "utf_16", "cp1252"],
}
# The library's default suits prose, and would turn down a table for its many marks.
_MOST_MESS = 2
_DOCUMENT, _CONTROL = re.compile(rb"%PDF|\{\\rtf"), re.compile(rb"[\x00-\x08\x0e-\x19]")
_BETWEEN_LETTERS = re.compile(rb"[\x00-\x7f]{3}|\Z")
_PIECE = 200_000


def _piece(content: Content, start: int) -> bytes:
    """It ends at an even place after two bytes of ASCII, which cuts no letter of any of the encodings in two."""
    end = next(_BETWEEN_LETTERS.finditer(content, start + _PIECE)).end()
    return content[start : end if end == len(content) else end - end % 2]


def _telling_part(content: Content) -> bytes:
    """The start of the file, with its first piece that is not ASCII."""
    head = _piece(content, 0)
    later = range(len(head), len(content), _PIECE) if head.isascii() else ()
    return head + next((_piece(content, at) for at in later if not content[at : at + _PIECE].isascii()), b"")


def as_utf8(content: Content, asked: str, place: Place) -> memoryview:
    """UTF-8 is not copied. A byte that does not fit raises UnicodeDecodeError, here or as the text is split."""
    part = _telling_part(content)
    matches = from_bytes(part, cp_isolation=_ENCODINGS[asked], threshold=_MOST_MESS, preemptive_behaviour=False)
    match = min(matches, key=lambda each: each.encoding not in _UTF8, default=None)  # UTF-8 never fits by chance
    if match is None:
        raise Refusal(error("unreadable" if asked == "auto" else "unreadable.encoding", place))
    text = memoryview(content if match.encoding in _UTF8 else str(content, match.encoding).encode())
    text = text[3:] if bytes(text[:3]) == codecs.BOM_UTF8 else text
    text = text[:-1] if bytes(text[-1:]) == b"\x1a" else text
    if _DOCUMENT.match(text) or _CONTROL.search(text[:_PIECE]):
        raise Refusal(error("unreadable", place))
    return text

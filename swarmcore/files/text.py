"""Bytes to text, whatever saved them."""

import codecs
import re
import tomllib
import unicodedata
from typing import Any, NamedTuple

from swarmcore.errors import InputError

MAX_TOML_MEGABYTES = 1
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(size: int, megabytes: float) -> None:
    if size > megabytes * 1e6:
        raise InputError(f"This file has {size / 1e6:,.1f} MB, and at most {megabytes:g} MB are allowed.", "file")


def _guesses(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    # Accented Latin letters stand alone among plain ones; Chinese ones are pairs of high bytes.
    high = re.findall(rb"[\x80-\xff]+", data[:1_000_000])
    chinese = sum(len(run) for run in high if len(run) > 1) > 2 * sum(len(run) == 1 for run in high)
    return ["utf-8", *(("gb2312", "big5", "gb18030") if chinese else ()), "cp1252", "latin-1"]


class Decoded(NamedTuple):
    """`text` has no byte-order mark, and line feeds alone. `notes` owns up to a guessed code page."""

    text: str
    notes: list[str]


def decode(data: bytes) -> Decoded:
    for encoding in _guesses(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.lstrip("\ufeff").rstrip("\x1a\0")
        if "\0" not in text:
            guess = f"Read in the code page {encoding}, which is a guess. If names look wrong, save it as UTF-8."
            text = unicodedata.normalize("NFC", re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text))
            return Decoded(text, [] if encoding.startswith("utf") else [guess])
    raise InputError("This is not a text file, or it was cut short in the middle of a character.", "file")


def read_toml(data: bytes, what: str) -> dict[str, Any]:
    check_size(len(data), MAX_TOML_MEGABYTES)
    text = decode(data).text
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " It has curly quotes or a no-break space: use plain ones." if re.search("[“”‘’\xa0]", text) else ""
        raise InputError(f"The {what} is not valid TOML: {error}.{hint}", "file") from None

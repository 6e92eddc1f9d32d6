"""Text for Pillow, whose own font has little beyond ASCII."""

import functools
import importlib.resources
import itertools
from pathlib import Path
from typing import Any

from PIL import ImageFont

from dashboard import subscripts

_SYSTEM_FONTS = (
    *("DejaVuSans.ttf", "NotoSansCJK-Regular.ttc", "wqy-microhei.ttc"),  # Linux
    *("segoeui.ttf", "seguisym.ttf", "msyh.ttc", "malgun.ttf"),  # Windows
    *("Arial Unicode.ttf", "Hiragino Sans GB.ttc"),  # macOS
)
_NO_CHARACTER = "\U0010fffd"
_REGULAR_WEIGHT = 400
_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.72, 0.2


@functools.cache
def _fonts(size: int) -> list[Any]:
    """The dashboard's own face, which Streamlit ships, then those of the machine's that cover many scripts."""
    media = Path(str(importlib.resources.files("streamlit"))) / "static" / "static" / "media"
    fonts = []
    names: list[Path | str] = [*media.glob("SourceSansVF-Upright*"), *_SYSTEM_FONTS]
    for name in names:
        try:
            font = ImageFont.truetype(name, size)
            if isinstance(name, Path):
                font.set_variation_by_axes([_REGULAR_WEIGHT])
        except OSError:
            continue
        fonts.append(font)
    return [*fonts, ImageFont.load_default(size)]


@functools.lru_cache(maxsize=4096)
def _font_for(character: str, size: int) -> Any:
    """The first font that draws the character as something other than its missing-glyph box, or None."""
    for font in _fonts(size):
        own, box = (font.getmask(each) for each in (character, _NO_CHARACTER))
        if character == " " or (own.size, bytes(own)) != (box.size, bytes(box)):
            return font
    return None


def _runs(words: str, size: int) -> list[tuple[Any, str]]:
    """Stretches of one font. A character that no font has is written as its code, like \\u8702."""
    words = "".join(each if _font_for(each, size) else each.encode("unicode_escape").decode() for each in words)
    return [(font, "".join(run)) for font, run in itertools.groupby(words, lambda each: _font_for(each, size))]


def _placed(words: str, size: int) -> list[tuple[Any, str, float]]:
    """Stretches of one font, each with its drop below the baseline."""
    return [
        (font, run, size * _SUBSCRIPT_DROP if lowered else 0.0)
        for piece, lowered in subscripts.pieces(words)
        for font, run in _runs(piece, round(size * _SUBSCRIPT_SIZE) if lowered else size)
    ]


def _width(words: str, size: int) -> float:
    return float(sum(font.getlength(run) for font, run, _ in _placed(words, size)))


def shortened(words: str, size: int, room: float) -> str:
    cuts = (words[:end] + "…" for end in range(len(words) - 1, 0, -1))
    cuts = (cut for cut in cuts if cut.count("₍") <= cut.count("₎"))
    return next((each for each in (words, *cuts) if _width(each, size) <= room), "…")


def wrapped(words: str, size: int, room: float, most: int) -> list[str]:
    """Lines that fit the room. The last is cut short if `most` are too few."""
    lines: list[str] = []
    for word in words.split():
        if lines and _width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        elif len(lines) == most:
            lines[-1] += f" {word}"
            break
        else:
            lines.append(word)
    return [shortened(line[:400], size, room) for line in lines]


def write(draw: Any, at: tuple[float, float], words: str, anchor: str, size: int, colour: str) -> None:
    """One line, placed by a Pillow anchor."""
    words = " ".join(words.split())
    x = at[0] - _width(words, size) * {"l": 0.0, "m": 0.5, "r": 1.0}[anchor[0]]
    baseline = at[1] + size * {"t": 0.75, "m": 0.33, "s": 0.0, "b": -0.25}[anchor[1]]
    for font, run, drop in _placed(words, size):
        draw.text((x, baseline + drop), run, colour, font, anchor="ls")
        x += font.getlength(run)

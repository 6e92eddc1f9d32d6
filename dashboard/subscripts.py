"""Subscripts, written "w₍max₎", for each place where text is shown. rich.js describes the notation."""

import re

_SUBSCRIPT = re.compile("₍([^₍₎<]+)₎")
_LOWERED = str.maketrans("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")


def as_tags(escaped: str) -> str:
    """Escaped text with <sub> tags, for HTML and Plotly."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", escaped)


def as_letters(text: str) -> str:
    """Text with Unicode subscripts, as in "wₘₐₓ", for menus and labels that hold no tags."""
    return _SUBSCRIPT.sub(lambda found: found[1].translate(_LOWERED), text)


def pieces(text: str) -> list[tuple[str, bool]]:
    """The parts of a text, each with whether it is a subscript."""
    return [(piece, place % 2 == 1) for place, piece in enumerate(_SUBSCRIPT.split(text)) if piece]

"""Subscripts, written "w₍max₎", for each place where text is shown. rich.js describes the notation."""

import re

_SUBSCRIPT = re.compile("₍([^₍₎<]+)₎")
_LOWERED = str.maketrans("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")


def as_tags(escaped: str) -> str:
    """For HTML and Plotly, once the text is escaped."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", escaped)


def as_letters(text: str) -> str:
    """For menus and labels, which hold no tags: "wₘₐₓ"."""
    return _SUBSCRIPT.sub(lambda found: found[1].translate(_LOWERED), text)


def pieces(text: str) -> list[tuple[str, bool]]:
    """Each stretch, and whether it is lowered."""
    return [(piece, place % 2 == 1) for place, piece in enumerate(_SUBSCRIPT.split(text)) if piece]

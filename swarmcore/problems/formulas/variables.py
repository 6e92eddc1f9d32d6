"""What a formula calls its coordinates."""

import functools
import re

from swarmcore.problems.formulas.grammar import Grammar
from swarmcore.problems.formulas.parser import Parser
from swarmcore.problems.formulas.tree import Node


def _definitions(reader: Grammar) -> dict[str, Node]:
    reader.expression()
    return dict(reader.locals)


def _as_typed(name: str, text: str) -> str:
    """The parser keeps names in lower case."""
    found = re.search(rf"(?<![A-Za-z_]){re.escape(name)}(?![A-Za-z_])", text, re.IGNORECASE)
    return found[0] if found else name


@functools.lru_cache(maxsize=256)
def written_names(text: str, dim: int, variable: str = "x") -> tuple[str, ...]:
    """Such as x and y, those of a heading `f(Kp, Ki) =` or of `w, h = x`, x[0] and x[1], or else x1 and x2."""
    parser = Parser(text, variable)
    defined, script = parser.read(dim, _definitions), parser.script
    vector = _as_typed(parser.names.vector or "x", text) if script.declared else parser.names.vector or "x"
    tokens = [token for each in script.definitions for token in each.tokens] + script.result
    words = " ".join(token.text for token in tokens)
    if re.search(rf"(?<!\S){re.escape(vector)} \[ (?:[:…] , )?[0-9]+ \]", words):
        names = [f"{vector}[{d}]" for d in range(dim)]
    elif dim == 1 and not parser.names.least_dim:
        names = [vector]
    else:
        names = [f"{vector}{d + 1}" for d in range(dim)]
    for name, node in reversed(defined.items()):  # Of two names for one coordinate, the first is kept.
        if node.kind == "coordinate":
            names[node.start] = name
    for d, name in enumerate(parser.names.coordinates[:dim]):
        names[d] = _as_typed(name, text)
    return tuple(names) if len(set(names)) == dim else tuple(f"x{d + 1}" for d in range(dim))

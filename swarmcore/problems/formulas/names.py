"""The allow-list: what each name in a formula stands for."""

import difflib
import math
import re

from swarmcore.problems.formulas.tokens import Token
from swarmcore.problems.formulas.tree import ANY_LENGTH, ELEMENTWISE, REDUCTIONS, Node

_SYNONYMS = {
    "log": "ln",
    "lg": "log10",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "sgn": "sign",
    "product": "prod",
}
FUNCTIONS = {name: name for name in (*ELEMENTWISE, *REDUCTIONS, "pow")} | _SYNONYMS
_NUMBERED = re.compile(r"x_?([0-9]{1,6})")


def split_heading(tokens: list[Token]) -> tuple[list[str], list[Token]]:
    """The variables that a leading `f(x, y) =` declares, and the tokens after it."""
    shape = "".join("n" if token.kind == "name" else token.text or "$" for token in tokens)
    heading = re.match(r"n(\(n(,n)*\))?=", shape)
    if not heading:
        return [], tokens
    declared = [token.text.lower() for token in tokens[2 : heading.end()] if token.kind == "name"]
    return declared, tokens[heading.end() :]


class Names:
    """x is the whole vector, unless the formula also uses y or z or declares several variables."""

    def __init__(self, declared: list[str], tokens: list[Token]) -> None:
        used = {token.text.lower() for token in tokens if token.kind == "name"}
        self.coordinates = declared if len(declared) > 1 else []
        if not self.coordinates and used & ({"y", "z"} - set(declared)):
            self.coordinates = ["x", "y", "z"] if "z" in used else ["x", "y"]
        self.vector = "" if self.coordinates else (declared or ["x"])[0]
        numbered = [int(found[1]) for name in used if (found := _NUMBERED.fullmatch(name))]
        indexed = [
            int(index.text) + 1
            for bracket, index, close in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if (bracket.text, close.text) == ("[", "]") and index.text.isdigit() and len(index.text) < 7
        ]
        self.least_dim = max(len(self.coordinates), *numbered, *indexed, 0)

    def look_up(self, spelling: str, dim: int) -> Node | str:
        """The node for a name that is not a function, or why there is none."""
        name, numbered = spelling.lower(), _NUMBERED.fullmatch(spelling.lower())
        if name in self.coordinates or numbered:
            number = self.coordinates.index(name) + 1 if name in self.coordinates else int(name.lstrip("x_"))
            if not 1 <= number <= dim:
                return f"there is no {spelling}: the dimension is {dim}, so coordinates run from x1 to x{dim}"
            return Node("coordinate", name=name if name in ("x", "y", "z") else "", start=number - 1)
        if self.vector and name in (self.vector, f"{self.vector}_i", f"{self.vector}i"):
            return Node("slice", dim, name=self.vector)
        if name == "i":
            return Node("index", ANY_LENGTH)
        constants = {"pi": (math.pi, "pi"), "e": (math.e, "e"), "d": (dim, "D"), "n": (dim, "D")}
        if name in constants:
            return Node("number", value=float(constants[name][0]), name=constants[name][1])
        if len(name) == 1 and name in "xyz":
            return f"{spelling} is not among the variables that the heading declares"
        if len(name) <= 3 and set(name) <= set("xyz"):
            return f"{spelling!r} is not a name; write {'*'.join(name)} for a product"
        near = difflib.get_close_matches(name, FUNCTIONS, n=1)
        hint = f"did you mean {near[0]}?" if near else "use x, y, x1, x[0], i, D, pi, e and functions such as sin"
        return f"{spelling[:30]!r} is not an allowed name ({hint})"

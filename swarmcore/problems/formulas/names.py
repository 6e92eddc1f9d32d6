"""The allow-list: what each name in a formula stands for."""

import difflib
import math
import re

from swarmcore.problems.formulas.faults import UnfitError
from swarmcore.problems.formulas.library import RESERVED, SPELLINGS
from swarmcore.problems.formulas.spelling import NUMBERED
from swarmcore.problems.formulas.statements import Script
from swarmcore.problems.formulas.tokens import Token
from swarmcore.problems.formulas.tree import ANY_LENGTH, Node

CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf, "nan": math.nan}
_NOT_OFFERED = "sinc median std var sort sorted erf erfc gamma factorial heaviside sind cosd map exp2 argmin argmax"
_RANDOM = ("rand", "randn", "randi", "random", "normal", "uniform")


def _why_unknown(token: Token, is_called: bool) -> str:
    name, quoted = token.text.lower(), repr((token.typed if token.is_from_a_module else token.text)[:30])
    if name in _RANDOM:
        return "a formula cannot draw random numbers"
    if (name in _NOT_OFFERED.split() and is_called) or token.is_from_a_module:
        return f"{quoted} is not among the functions that a formula can use"
    if len(name) == 1 and name in "xyz":
        return f"{token.text} is not among the variables that the heading declares"
    if len(name) <= 3 and set(name) <= set("xyz"):
        return f"{quoted} is not a name; write ({'*'.join(name)}) for a product"
    if (joined := re.fullmatch(r"(\w+?)([xyz]|x[0-9]+)", name)) and joined[1] in RESERVED:
        return f"{quoted} is not a name; write {joined[1]}({joined[2]})"
    if name == "end":
        return "'end' means the last coordinate only inside an index, as in x(2:end)"
    if is_called and len(name) > 2:
        near = difflib.get_close_matches(name, SPELLINGS, n=1, cutoff=0.75)
        near = [each for each in near if abs(len(each) - len(name)) < 2]
        return f"{quoted} is not an allowed name" + (f" (did you mean {near[0]}?)" if near else " for a function")
    return f"{quoted} is not an allowed name; use x, y, x1, x[0], i, D, pi or e, or define it, as in 'a = 2; a*x1'"


class Names:
    """x is the whole vector, unless the formula also uses y or z or declares several variables."""

    def __init__(self, script: Script, vector: str) -> None:
        tokens = [token for each in script.definitions for token in each.tokens] + script.result
        used = {token.text.lower() for token in tokens if token.kind == "name"}
        self.declared = declared = script.declared or ([vector] if vector in used else [])
        self.coordinates = declared if len(declared) > 1 else []
        if not self.coordinates and (used - script.own) & ({"y", "z"} - set(declared)):
            self.coordinates = ["x", "y", "z"] if "z" in used - script.own else ["x", "y"]
        self.vector = "" if self.coordinates else (declared or ["x"])[0]
        spaced = " " + " ".join(token.text.lower() for token in tokens) + " "
        numbered = [int(found[1]) for name in used if (found := NUMBERED.fullmatch(name))]
        from_zero = re.findall(r"(?<!\. shape) \[ (?:[:…] , )?([0-9]{1,6}) \]", spaced)
        from_one = re.findall(rf"(?<= ){self.vector or '$'} (?:\( (?:: , )?|_ )([0-9]{{1,6}}) (?:\)|(?<=_ . ))", spaced)
        self.least_dim = max(len(self.coordinates), *numbered, *(int(n) + 1 for n in from_zero), *map(int, from_one), 0)

    def function(self, token: Token) -> str:
        """Its usual name, or nothing if the token names no function."""
        name = token.text.lower()
        gives_way = name not in RESERVED and not token.is_from_a_module and name in self.declared
        return SPELLINGS.get(name, "") if token.kind == "name" and not gives_way else ""

    def look_up(self, token: Token, dim: int, is_called: bool) -> Node:
        name = token.text.lower()
        if not token.is_from_a_module:
            if name in self.coordinates or NUMBERED.fullmatch(name):
                return self._coordinate(token.text, dim)
            if self.vector and name in (self.vector, f"{self.vector}_i", f"{self.vector}i"):
                return Node("slice", dim, name=self.vector)
            if name == "i":
                return Node("index", ANY_LENGTH)
            if name in ("d", "n", "dim"):
                return Node("number", value=float(dim), name="D")
        if name in CONSTANTS:
            return Node("number", value=CONSTANTS[name], name=name)
        raise UnfitError(_why_unknown(token, is_called))

    def _coordinate(self, spelling: str, dim: int) -> Node:
        name = spelling.lower()
        number = self.coordinates.index(name) + 1 if name in self.coordinates else int(name.lstrip("x_"))
        if number == 0:
            raise UnfitError(f"there is no {spelling}: coordinates run from x1, or in square brackets from x[0]")
        if number > dim:
            cause = f"there is no {spelling}: the dimension is {dim}, so coordinates run from x1 to x{dim}"
            raise UnfitError(cause, number)
        return Node("coordinate", name=name if name in ("x", "y", "z") else "", start=number - 1)

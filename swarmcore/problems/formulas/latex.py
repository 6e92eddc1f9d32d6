"""Typesets a parsed formula, so that its author sees how it was read."""

from swarmcore.problems.formulas.tree import Node

SUM, SIGNED, PRODUCT, POWER, ATOM = range(5)
_FENCES = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
}
_REDUCTIONS = {
    "sum": r"\sum_{{i=1}}^{{{0}}}",
    "prod": r"\prod_{{i=1}}^{{{0}}}",
    "mean": r"\frac{{1}}{{{0}}}\sum_{{i=1}}^{{{0}}}",
    "min": r"\min_{{i\le {0}}}",
    "max": r"\max_{{i\le {0}}}",
}


def _bracket(text: str) -> str:
    return rf"\left({text}\right)"


def _at_least(node: Node, binding: int, alone: bool) -> str:
    text, own = _typeset(node, alone)
    return text if own >= binding else _bracket(text)


def _number(node: Node) -> tuple[str, int]:
    if node.name in ("pi", "e", "D"):
        return {"pi": r"\pi "}.get(node.name, node.name), ATOM
    digits, _, exponent = node.name.lower().partition("e")
    return (rf"{digits}\times 10^{{{int(exponent)}}}", PRODUCT) if exponent else (digits, ATOM)


def _slice(node: Node) -> str:
    offset, stride = node.start + 1 - node.step, {1: "", -1: "-"}.get(node.step, str(node.step))
    return f"x_{{{stride}i{f'{offset:+d}' if offset else ''}}}"


def _product(node: Node, alone: bool) -> str:
    sides = []
    for side in "*/":
        factors = [factor for sign, factor in zip(node.name, node.operands, strict=True) if sign == side]
        bare = len(factors) == 1 and "/" in node.name
        text = ""
        for factor in factors:
            part = _at_least(factor, SUM if bare else PRODUCT if text else SIGNED, alone)
            if factor.kind == "reduce" and factor is not factors[-1]:
                part = _bracket(part)
            needs_dot = part[0].isdigit() or part[0] == "." or part.startswith(r"\frac")
            text += (r"\cdot " if needs_dot else r"\,") + part if text else part
        sides.append(text)
    return rf"\frac{{{sides[0]}}}{{{sides[1]}}}" if sides[1] else sides[0]


def _typeset(node: Node, alone: bool) -> tuple[str, int]:
    """The text, and how tightly it binds. `alone` names the only coordinate without a subscript."""
    match node.kind:
        case "number":
            return _number(node)
        case "coordinate":
            return node.name or f"x_{{{node.start + 1}}}", ATOM
        case "slice":
            return (node.name[0] if alone else _slice(node)), ATOM
        case "index":
            return "i", ATOM
        case "negate":
            return "-" + _at_least(node.operands[0], PRODUCT, alone), SIGNED
        case "add":
            text = _at_least(node.operands[0], SUM, alone)
            for sign, term in zip(node.name[1:], node.operands[1:], strict=True):
                part = _at_least(term, SIGNED, alone)
                text += sign + (_bracket(part) if part.startswith("-") else part)
            return text, SUM
        case "multiply":
            text = _product(node, alone)
            return text, SIGNED if text.startswith("-") else PRODUCT
        case "power":
            base, exponent = node.operands
            return f"{{{_at_least(base, ATOM, alone)}}}^{{{_at_least(exponent, SUM, alone)}}}", POWER
        case "call":
            inner = ",".join(_at_least(operand, SUM, alone) for operand in node.operands)
            if node.name in _FENCES:
                return inner.join(_FENCES[node.name]), ATOM
            return rf"\operatorname{{{node.name}}}{_bracket(inner)}", ATOM
    terms = node.operands[0]
    if not node.name:
        return _typeset(terms, alone)
    return _REDUCTIONS[node.name].format(terms.length) + " " + _at_least(terms, PRODUCT, False), PRODUCT


def typeset(tree: Node, dim: int) -> str:
    return _typeset(tree, dim == 1)[0]

"""Typesets a parsed formula, so that its author sees how it was read."""

import itertools
from typing import NamedTuple

from swarmcore.problems.formulas.places import Place, as_place, scaled, written
from swarmcore.problems.formulas.tree import Node, walk

SUM, SIGNED, PRODUCT, POWER, ATOM = range(5)
_FENCES = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
}
_REDUCTIONS = {
    "sum": r"\sum_{{{0}=1}}^{{{1}}}",
    "prod": r"\prod_{{{0}=1}}^{{{1}}}",
    "mean": r"\frac{{1}}{{{1}}}\sum_{{{0}=1}}^{{{1}}}",
    "min": r"\min_{{{0}\le {1}}}",
    "max": r"\max_{{{0}\le {1}}}",
}
_CONSTANTS = {"pi": r"\pi ", "e": "e", "D": "D", "inf": r"\infty ", "nan": r"\text{undefined}"}
_RELATIONS = {"<=": r"\le ", ">=": r"\ge ", "==": "=", "!=": r"\ne ", "<": "<", ">": ">"}


class _Setting(NamedTuple):
    """What typesetting needs to know.

    `alone` names the only coordinate without a subscript. `letters` are those of the counters in use.
    """

    alone: bool
    place: Place
    letters: dict[int, str]

    def free_letter(self, node: Node, wish: str = "") -> str:
        taken = {self.letters[each] for each in node.counters} | (set(self.place) if node.length else set())
        wishes = [wish] if len(wish) == 1 and wish not in "_De" else []
        letters = itertools.chain(wishes, "ijklm", (f"i_{{{number}}}" for number in itertools.count(1)))
        return next(each for each in letters if each not in taken and each not in self.letters.values())


def _bracket(text: str) -> str:
    return rf"\left({text}\right)"


def _at_least(node: Node, binding: int, setting: _Setting) -> str:
    text, own = _typeset(node, setting)
    return text if own >= binding else _bracket(text)


def _number(node: Node) -> tuple[str, int]:
    if node.name in _CONSTANTS:
        return _CONSTANTS[node.name], ATOM
    digits, _, exponent = node.name.lower().partition("e")
    digits = digits.removesuffix(".")
    return (rf"{digits}\times 10^{{{int(exponent)}}}", PRODUCT) if exponent else (digits, ATOM)


def _place(node: Node, setting: _Setting) -> Place:
    return as_place(node, setting.place, lambda part: _at_least(part, PRODUCT, setting))


def _ends_in_a_sum(node: Node) -> bool:
    if node.kind == "multiply" and "/" not in node.name:
        return _ends_in_a_sum(node.operands[-1])
    return node.kind in ("reduce", "loop")


def _product(node: Node, setting: _Setting) -> str:
    sides = []
    for side in "*/":
        factors = [factor for sign, factor in zip(node.name, node.operands, strict=True) if sign == side]
        bare = len(factors) == 1 and "/" in node.name
        text = ""
        for count, factor in enumerate(factors, 1):
            part, own = _typeset(factor, setting)
            if own < (SUM if bare else PRODUCT if text else SIGNED) or (_ends_in_a_sum(factor) and factors[count:]):
                part = _bracket(part)
            needs_dot = part[0].isdigit() or part[0] == "." or part.startswith(r"\frac")
            text += (r"\cdot " if needs_dot else r"\,") + part if text else part
        sides.append(text)
    return rf"\frac{{{sides[0]}}}{{{sides[1]}}}" if sides[1] else sides[0]


def _statement(node: Node, setting: _Setting, within: str = "") -> str:
    """A condition as words and signs, rather than as 0 or 1."""
    if not node.is_truth:
        return _at_least(node, SUM, setting) + r"\ne 0"
    if node.kind == "compare":
        return _RELATIONS[node.name].join([_at_least(each, SUM, setting) for each in node.operands])
    first = _statement(node.operands[0], setting, node.name)
    if node.name == "not":
        return r"\text{not }" + _bracket(first)
    second = _statement(node.operands[1 if node.name == "and" else 2], setting, node.name)
    text = rf"{first}\text{{ {node.name} }}{second}"
    return _bracket(text) if within not in ("", "not", node.name) else text


def _cases(node: Node, setting: _Setting) -> str:
    rows = []
    while node.kind == "choose" and not node.is_truth:
        test, value, node = node.operands
        rows.append(_at_least(value, SUM, setting) + r"&\text{if }" + _statement(test, setting))
    rows.append(_at_least(node, SUM, setting) + r"&\text{otherwise}")
    return r"\begin{cases}" + r"\\ ".join(rows) + r"\end{cases}"


def _loop(node: Node, setting: _Setting) -> str:
    term = node.operands[2]
    wish = next((each.name for each in walk(term) if each.kind == "counter" and each.start == node.start), "")
    letter, (first, last) = setting.free_letter(node, wish), (written(_place(e, setting)) for e in node.operands[:2])
    is_extreme = node.name in ("min", "max")
    limits = rf"_{{{first}\le {letter}\le {last}}}" if is_extreme else f"_{{{letter}={first}}}^{{{last}}}"
    inner = setting._replace(letters={**setting.letters, node.start: letter})
    return rf"\{node.name}{limits} " + _at_least(term, PRODUCT, inner)


def _typeset(node: Node, setting: _Setting) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    match node.kind:
        case "number":
            return _number(node)
        case "coordinate":
            return node.name or f"x_{{{node.start + 1}}}", ATOM
        case "slice":
            place = scaled(setting.place, node.step, node.start + 1 - node.step)
            return (node.name[0] if setting.alone else f"x_{{{written(place)}}}"), ATOM
        case "index":
            text = written(setting.place)
            return text, ATOM if text.isalpha() or text.isdigit() else SUM
        case "counter":
            return setting.letters[node.start], ATOM
        case "pick":
            return _typeset(node.operands[0], setting._replace(alone=False, place=_place(node.operands[1], setting)))
        case "list":
            elements = r",\,".join([_at_least(each, SUM, setting) for each in node.operands])
            return f"{_bracket(elements)}_{{{written(setting.place)}}}", ATOM
        case "negate":
            return "-" + _at_least(node.operands[0], PRODUCT, setting), SIGNED
        case "add" if node.counters and all(
            each.kind in ("add", "counter") or each.name.isdigit() for each in walk(node)
        ):
            text = written(_place(node, setting))
            return text, ATOM if text.isalpha() else SUM
        case "add":
            text = _at_least(node.operands[0], SUM, setting)
            for sign, term in zip(node.name[1:], node.operands[1:], strict=True):
                part = _at_least(term, SIGNED, setting)
                text += sign + (_bracket(part) if part.startswith("-") else part)
            return text, SUM
        case "multiply":
            text = _product(node, setting)
            return text, SIGNED if text.startswith("-") else PRODUCT
        case "power":
            base, exponent = node.operands
            return f"{{{_at_least(base, ATOM, setting)}}}^{{{_at_least(exponent, SUM, setting)}}}", POWER
        case "call":
            inner = ",".join([_at_least(operand, SUM, setting) for operand in node.operands])
            if node.name in _FENCES:
                return inner.join(_FENCES[node.name]), ATOM
            return rf"\operatorname{{{node.name}}}{_bracket(inner)}", ATOM
        case "compare" | "choose" if node.is_truth:
            return rf"\mathbf{{1}}\left[{_statement(node, setting)}\right]", POWER
        case "choose":
            return _cases(node, setting), SUM
        case "loop":
            return _loop(node, setting), PRODUCT
    terms = node.operands[0]
    if not node.name:
        return _typeset(terms, setting._replace(place={"": 1}) if setting.letters else setting)
    letter = setting.free_letter(node)
    inner_setting = _Setting(False, {letter: 1}, setting.letters)
    return _REDUCTIONS[node.name].format(letter, terms.length) + " " + _at_least(terms, PRODUCT, inner_setting), PRODUCT


def typeset(tree: Node, dim: int) -> str:
    return _typeset(tree, _Setting(dim == 1, {"i": 1}, {}))[0]

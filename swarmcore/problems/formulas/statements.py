"""Finds a formula's heading, its definitions, and the expression that gives its value."""

import re
from typing import NamedTuple

from swarmcore.problems.formulas.faults import FormulaError
from swarmcore.problems.formulas.library import SPELLINGS
from swarmcore.problems.formulas.spelling import spelt_out, with_keywords
from swarmcore.problems.formulas.tokens import RELATIONS, Token, is_latex, is_matlab, same_level, tokenise

_LETTERS = {"lambda": "L", "def": "D", "return": "R", "where": "W", "with": "W", "->": "→", "and": "A", "for": "F"}
_PLAIN_HEADING = re.compile(r"n(?:\((?P<names>n(?:,n)*)\))?=")
_HEADINGS = (
    re.compile(r"(?:n=)?@\((?P<names>n(?:,n)*)\)"),
    re.compile(r"(?:n=)?L(?P<names>n[^:]*):"),
    re.compile(r"Dn\((?P<names>n[^()]*)\)(?:→n)?:"),
    re.compile(r"n(?:_\([n0]\))?\((?P<names>n(?:,n)*)\)="),
    re.compile(r"n\((?:n,?)+…,?n\)="),
)
_MATLAB_FUNCTION = re.compile(r"n\[?(?P<output>n)\]?=n\((?P<names>n(?:,n)*)\)")
_JOINT = re.compile(r"[,A]+n=|,W")
_TARGETS = re.compile(r"n(?:,n)*=")
_NO_BLOCKS = "blocks of code cannot be read; write a loop as sum(v**2 for v in x), and a choice as 'a if c else b'"


class Statement(NamedTuple):
    """One statement of a formula. Its `tokens` close with an end token."""

    targets: list[str]
    tokens: list[Token]


class Script(NamedTuple):
    """A formula as a list of statements. `own` has the names of definitions and loops, in lower case."""

    declared: list[str]
    definitions: list[Statement]
    result: list[Token]
    own: set[str]


def _shape(tokens: list[Token]) -> str:
    """One character for each token, so that headings are regular expressions."""
    kinds = {"name": "n", "number": "0", "end": "$"}
    return "".join(
        kinds.get(each.kind) or _LETTERS.get(each.text) or ("?" if each.text[1:] else each.text) for each in tokens
    )


def _ended(tokens: list[Token], first: int, end: int) -> list[Token]:
    return [*tokens[first:end], Token("end", "", tokens[end].place)]


def _parameters(tokens: list[Token], shape: str, heading: re.Match[str]) -> tuple[list[str], list[Statement]]:
    """The variables, and as definitions the parameters that have a default."""
    first, end = heading.span("names") if heading.groupdict().get("names") else (0, 0)
    declared, defaults = [], []
    for each in re.compile(r"n[^,=]*(?:=([^,]+))?").finditer(shape, first, end):
        if each[1]:
            defaults.append(Statement([tokens[each.start()].text], _ended(tokens, *each.span(1))))
        else:
            declared.append(tokens[each.start()].text.lower())
    return declared, defaults


def _heading(shape: str, position: int) -> re.Match[str] | None:
    return next(filter(None, (pattern.match(shape, position) for pattern in _HEADINGS)), None)


def _line_ends_statement(text: str, tokens: list[Token], position: int) -> bool:
    """In code. In mathematics, what stands side by side is a product, on one line or on two."""
    is_code = any(each.is_from_a_module or each.text in (";", "len", "numel", "length") for each in tokens)
    return is_code and not is_latex(text) and "\n" in text[tokens[position - 1].place : tokens[position].place]


def _boundary(text: str, tokens: list[Token], shape: str, first: int) -> int:
    """Pasted into a field of one line, statements lose their line ends; so each `name =` begins one."""
    for position in same_level(tokens, first):
        if shape[position] in ";WRD$":
            return position
        if position > first and _JOINT.match(shape, position):
            return position
        follows_a_value = position > first and shape[position - 1] in "n0)]'"
        if follows_a_value and _TARGETS.match(shape, position):
            return position
        if follows_a_value and shape[position] in "n0(" and _line_ends_statement(text, tokens, position):
            return position
        word, is_script = tokens[position].text, "D" in shape or is_matlab(text)
        if is_script and (
            word == "for" or (word in ("if", "while") and position == first and shape[position + 1] != "(")
        ):
            raise FormulaError(_NO_BLOCKS, text, tokens[position].place)
    return len(tokens) - 1


def _split(text: str, tokens: list[Token]) -> tuple[list[str], list[Statement]]:
    shape, position = _shape(tokens), 0
    declared: list[str] = []
    statements: list[Statement] = []
    if opening := _MATLAB_FUNCTION.match(shape) if tokens[0].text == "function" else None:
        declared, position = _parameters(tokens, shape, opening)[0], opening.end()
    while True:
        headed = False
        while heading := _heading(shape, position):
            if declared and not headed:
                raise FormulaError("only one function can be defined", text, tokens[position].place)
            names, defaults = _parameters(tokens, shape, heading)
            declared, statements, position, headed = declared or names, statements + defaults, heading.end(), True
        position += shape[position] == "R"
        targets = []
        if found := _TARGETS.match(shape, position):
            targets, position = [each.text for each in tokens[position : found.end() : 2]], found.end()
        end = _boundary(text, tokens, shape, position)
        statements.append(Statement(targets, _ended(tokens, position, end)))
        position = end + len(re.findall("^[;,AW]*", shape[end:])[0])
        if shape[position] == "$" or [each.text for each in tokens[position:]] == ["end", ""]:
            break
        if end == position and len(statements[-1].tokens) == 1:
            raise FormulaError("a number, a name or a bracket is missing", text, tokens[position].place)
    if "D" in shape and "R" not in shape:
        raise FormulaError("the function has no 'return'", text, len(text))
    if opening:
        statements.append(Statement([], _ended(tokens, *opening.span("output"))))
    return declared, statements


def _uses(statement: Statement, names: list[str]) -> bool:
    return any(token.text in names for token in statement.tokens if token.kind == "name")


def _in_order(text: str, statements: list[Statement]) -> list[Statement]:
    """The result last. Definitions that follow it, as after "where", may use each other in any order."""
    results = [each for each in statements if not each.targets] or [
        each for each in statements if not any(_uses(other, each.targets) for other in statements if other is not each)
    ]
    if len(results) > 1:
        cause = "there is more than one expression; all but one must be definitions that it uses, such as a = 2"
        raise FormulaError(cause, text, results[0].tokens[-1].place)
    result = results[0] if results else statements[-1]
    ordered, later = statements[: statements.index(result)], statements[statements.index(result) + 1 :]
    while later:
        ready = (each for each in later if not _uses(each, [n for o in later if o is not each for n in o.targets]))
        ordered.append(later.pop(later.index(next(ready, later[0]))))
    return [*ordered, result]


def _loop_variables(tokens: list[Token]) -> set[str]:
    spans = (found.span() for found in re.finditer("F[n,()]+", _shape(tokens)))
    return {each.text.lower() for first, end in spans for each in tokens[first:end] if each.kind == "name"}


def _without_full_stop(text: str, tokens: list[Token]) -> list[Token]:
    while tokens[1:] and (tokens[-2].text == ";" or (is_latex(text) and tokens[-2].text in (".", ","))):
        tokens = [*tokens[:-2], tokens[-1]]
    return tokens


def _runs_together(text: str) -> bool:
    return not is_matlab(text) and (is_latex(text) or "^{" in text or "_{" in text)


def read_script(text: str, vector: str) -> Script:
    tokens = tokenise(text)
    shape = _shape(tokens)
    plain = _PLAIN_HEADING.match(shape)
    kept = _parameters(tokens, shape, plain)[0] if plain else []
    start = plain.end() if plain else 0
    tokens = _without_full_stop(text, tokens[:start] + with_keywords(tokens[start:], [*kept, vector]))
    declared, statements = _split(text, tokens)
    own = _loop_variables(tokens)
    if statements[1:]:  # w_i = … defines the vector w
        statements = [
            each._replace(targets=[re.sub("^(.)_i$", r"\1", name) for name in each.targets]) for each in statements
        ]
        own |= {name.lower() for each in statements for name in each.targets}
    known = {*own, *declared, vector, *(["x="] if "x" in own else [])}
    statements = [
        each._replace(tokens=spelt_out(each.tokens, known, _runs_together(text), declared)) for each in statements
    ]
    *definitions, result = _in_order(text, statements)
    own = _loop_variables(tokens) | {name.lower() for each in definitions for name in each.targets}
    return Script(declared, definitions, result.tokens, own)


def read_comparisons(text: str, vector: str, declared: list[str]) -> Script:
    """Here = compares, so only `lambda x:`, `@(x)` and the g(x) of `g(x) = … <= 0` are headings."""
    tokens = _without_full_stop(text, with_keywords(tokenise(text), declared))
    shape = _shape(tokens)
    if heading := _heading(shape, 0):
        rest, name = tokens[heading.end() :], tokens[0].text.lower()
        names_a_function = name not in (*SPELLINGS, *declared, *"xyz") and any(each.text in RELATIONS for each in rest)
        if shape[heading.end() - 1] != "=" or names_a_function:
            names = _parameters(tokens, shape, heading)[0]
            declared, tokens = declared if names == ["x"] and "x" in declared else names, rest
    own = _loop_variables(tokens)
    return Script(declared, [], spelt_out(tokens, {*own, *declared, vector}, _runs_together(text), declared), own)

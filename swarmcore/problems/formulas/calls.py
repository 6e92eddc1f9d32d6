"""Calls of functions: with brackets, as methods, and as LaTeX writes them."""

from swarmcore.problems.formulas import build, library
from swarmcore.problems.formulas.faults import UnfitError
from swarmcore.problems.formulas.reader import Reader
from swarmcore.problems.formulas.tokens import Token
from swarmcore.problems.formulas.tree import ELEMENTWISE, REDUCTIONS, Node

_ALONG_AN_AXIS = (*REDUCTIONS, "norm", "cumsum", "cumprod", "diff", "any", "all")
_METHODS = (*REDUCTIONS, "dot", "cumsum", "cumprod", "clip", "any", "all", "abs", "round")


def _option(reader: Reader, name: str) -> list[Node]:
    """An argument given by name. A point has one axis, so `axis` changes nothing."""
    token = reader.advance()
    reader.position += 1
    if token.text == "dtype" and reader.next.text in ("float", "float64"):
        reader.position += 1
        return []
    if token.text == "ord" and name == "norm":
        return [reader.expression()]
    if token.text == "axis" and name in _ALONG_AN_AXIS and reader.counters.whole(reader.expression()) in (-1, 0, 1):
        return []
    raise reader.error(f"{name} does not take this {token.text[:30]}", token)


def _arguments(reader: Reader, name: str) -> tuple[list[Node], list[int]]:
    """After the opening bracket. Also the positions of the commas."""
    arguments: list[Node] = []
    commas: list[int] = []
    with reader.deeper():
        while not reader.sees(")") or commas:
            is_named = reader.next.kind == "name" and reader.peek(1).text == "=" and name != "if"
            arguments += _option(reader, name) if is_named else [reader.expression()]
            if not reader.take(","):
                break
            commas.append(reader.position - 1)
    reader.expect(")")
    return arguments, commas


def _apply(reader: Reader, token: Token, name: str, arguments: list[Node], commas: list[int]) -> Node:
    function, count = library.FUNCTIONS[name], len(arguments)
    is_code = reader.matlab or token.is_from_a_module
    if count == 2 and name in ("sum", "prod", "mean", "norm"):
        reader.may_be_matlab |= any(each.typed in (".^", ".*", "./") for each in reader.tokens)
        if reader.matlab and name != "norm" and arguments[1].name in ("1", "2"):  # the axis
            arguments, count = arguments[:1], 1
    if token.typed == "math.log" and count == 2:
        return build.over(*(build.call("ln", each) for each in arguments))
    for mistake in filter(None, map(reader.decimal_comma, commas)):
        if not function.least <= count <= function.most:
            raise mistake
        if name == "norm" and not is_code:
            cause = "this comma is unclear; write decimals with a point, or put a space before the norm's order"
            raise reader.error(cause, reader.tokens[commas[0]])
    if name in ("min", "max") and count > 1 and token.is_from_a_module and not token.typed.startswith("Math."):
        raise UnfitError(f"the second argument of {token.typed} is an axis; write {name}imum(a, b) to compare two")
    if not function.least <= count <= function.most:
        wanted = function.least if count < function.least else function.most
        limit = "" if function.least == function.most else "at least " if count < wanted else "at most "
        raise UnfitError(f"{token.text} takes {limit}{wanted} argument{'s' if wanted > 1 else ''}, not {count}")
    if token.text == "round" and reader.matlab:  # halves go away from zero
        halfway = build.make("add", build.call("abs", arguments[0]), build.number(0.5), name="++")
        return build.times(build.call("sign", arguments[0]), build.call("floor", halfway))
    reader.is_surely_matlab |= token.text == "numel"
    is_whole = name in (*_ALONG_AN_AXIS, "len", "size", "dot") and not (name in ("min", "max") and count > 1)
    reader.treats_x_as_vector |= is_whole and any(each.varies and each.length > 0 for each in arguments)
    return function.make(reader.counters, *arguments)


def _bare_argument(reader: Reader) -> Node:
    """The 2πx of \\cos 2\\pi x: constants, then variables, up to the next sign or function."""
    factors = [reader.factor()]
    while reader.next.kind in ("name", "number") or reader.sees("(", "[", "frac"):
        if any(each.varies for each in factors):
            if reader.sees("(", "[") or reader.next.kind == "number":
                raise reader.error("it is unclear where the function's argument ends; put it in brackets")
            if reader.sees("frac") or reader.names.function(reader.next) or reader.next.text == "e":
                break
        elif reader.names.function(reader.next) not in ("", "sqrt", "abs"):
            break
        factors.append(reader.factor())
    if reader.sees("/") and (reader.peek(1).kind == "number" or not any(each.varies for each in factors)):
        raise reader.error("it is unclear where the function's argument ends; put it in brackets")
    return build.make("multiply", *factors, name="*" * len(factors)) if factors[1:] else factors[0]


def _root(reader: Reader) -> Node:
    if not reader.take("["):
        return build.call("sqrt", reader.script())
    with reader.deeper():
        degree = reader.sum()
    reader.expect("]")
    radicand = reader.script()
    if degree.kind == "number" and degree.value % 2 == 1:  # an odd root of a negative number is real
        size = build.make("power", build.call("abs", radicand), build.over(build.ONE, degree))
        return build.call("cbrt", radicand) if degree.value == 3 else build.times(build.call("sign", radicand), size)
    return build.make("power", radicand, build.over(build.ONE, degree))


def _exponent(reader: Reader, name: str) -> Node:
    """The 2 of sin²(x)."""
    if reader.next.text.startswith("-") or (reader.sees("(") and reader.peek(1).text == "-"):
        inverse = f", or write a{name}(x) for the inverse" if f"a{name}" in ELEMENTWISE else ""
        raise reader.error(f"put the power after the bracket, as in {name}(x)^2{inverse}")
    return reader.script()


def call(reader: Reader, token: Token, name: str) -> Node:
    """After the function's name."""
    with reader.at(token):
        if token.typed == r"\sqrt":
            return _root(reader)
        base = reader.script() if token.text == "log" and reader.take("_") else None
        exponent = _exponent(reader, name) if reader.take("^") else None
        if reader.take("("):
            node = _apply(reader, token, name, *_arguments(reader, name))
        elif reader.latex and (reader.next.kind in ("name", "number") or reader.sees("frac", "|", "‖", "[")):
            with reader.deeper(None):
                argument = reader.script() if reader.sees("[") else _bare_argument(reader)
            node = _apply(reader, token, name, [argument], [])
        else:
            raise reader.error(f"{name} needs brackets: {name}(x)")
        if base and base.name in ("2", "10"):
            node = build.call(f"log{base.name}", *node.operands)
        elif base:
            node = build.over(node, build.call("ln", base))
        return node if exponent is None else build.make("power", node, exponent)


def attribute(reader: Reader, owner: Node) -> Node:
    """x.size, x.shape[0], x.T and methods such as x.sum(), from the dot on."""
    dot, token = reader.advance(), reader.advance()
    with reader.at(token):
        if token.text == "T":
            return owner
        axis = "".join(reader.peek(offset).text for offset in range(4))
        if token.text == "size" or (token.text == "shape" and axis.startswith(("[0]", "[1]", "[-1]"))):
            reader.position += 0 if token.text == "size" else axis.index("]") + 1
            reader.treats_x_as_vector = True
            return library.length(reader.counters, owner)
        if token.text not in _METHODS or not reader.take("("):
            raise reader.error(f"{'.' + token.text[:30]!r} is not allowed", dot)
        arguments, commas = _arguments(reader, token.text)
        if arguments and token.text in REDUCTIONS:
            raise UnfitError(f"write .{token.text}() with nothing in its brackets")
        return _apply(reader, token, token.text, [owner, *arguments], commas)

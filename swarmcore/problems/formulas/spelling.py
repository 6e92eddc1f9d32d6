"""Tells words from runs of letters: keywords, subscripts inside names, and xy for x times y."""

import re
from collections.abc import Collection, Iterator

from swarmcore.problems.formulas.library import SPELLINGS
from swarmcore.problems.formulas.tokens import Token, closing

KEYWORDS = ("if", "else", "otherwise", "and", "or", "not", "for", "in", "frac")
KEYWORDS_OF_STATEMENTS = ("lambda", "def", "return", "where", "with")
NUMBERED = re.compile(r"x_?([0-9]{1,6})")
_BIG = ("sum", "prod")
_PIECE = re.compile(r"x_[0-9]+|[A-Za-z_]|[0-9]+")
_SUBSCRIPTED = re.compile(r"(?:[A-Za-z]_(?:[0-9]+|[A-Za-z]|$))+")


def with_keywords(tokens: list[Token], declared: Collection[str]) -> list[Token]:
    """Keywords become signs, and x_{1} the one name x_1."""
    result, position = [], 0
    while position < len(tokens):
        token, ahead = tokens[position], [each.text for each in tokens[position + 1 : position + 4]]
        position += 1
        is_numpys = token.is_from_a_module or (token.text == "where" and ahead[:1] == ["("])
        is_free = token.kind == "name" and token.text.lower() not in declared and not is_numpys
        if is_free and token.text.lower() in (*KEYWORDS, *KEYWORDS_OF_STATEMENTS):
            token = token._replace(kind="sign", text=token.text.lower())
        elif is_free and token.text.endswith("_") and re.fullmatch(r"\( ([0-9]+|[A-Za-z]) \)", " ".join(ahead)):
            token, position = token._replace(text=token.text + ahead[1]), position + 3
        result.append(token)
    return result


def _pieces(token: Token, own: Collection[str], letters: set[str], runs_together: bool) -> list[str]:
    name = token.text
    if name.lower() in own or name.lower() in SPELLINGS or token.is_from_a_module or token.typed.startswith("\\"):
        return [name]
    if name.lower() in ("pi", "xi", "inf", "end") or name.lower() in (f"{each}i" for each in own):
        return [name]
    if NUMBERED.fullmatch(name.lower()):
        return ["x", "_", name[2:]] if "x=" in own and "_" in name else [name]
    head, _, tail = name.rpartition("_")
    if (head.lower() in own or head.lower() in SPELLINGS) and (len(tail) <= 1 or tail.isdigit()):
        return [head, "_", tail] if tail else [head, "_"]
    plausible = len(name) <= 2 or set(re.sub("_.?", "", name).lower()) <= letters
    return _PIECE.findall(name) if _SUBSCRIPTED.fullmatch(name) or (runs_together and plausible) else [name]


def _factors(name: str, own: Collection[str], coordinates: Collection[str]) -> list[str]:
    """The coordinates of which a name such as xy or x1x2 is made, or else the name itself."""
    pieces = re.findall(r"[xX][0-9]+|.", name)
    lowered = [each.lower() for each in pieces]
    is_taken = name.lower() in (*own, *SPELLINGS, "pi", "inf", "nan", "dim", "end") or len(set(lowered)) < len(pieces)
    if is_taken or not all(each in coordinates or NUMBERED.fullmatch(each) for each in lowered):
        return [name]
    return pieces


def _is_ambiguous_as_a_product(tokens: list[Token], position: int) -> bool:
    """1/xy, e^xy and 1/2xy mean one thing on paper and another as code, so they stay refused."""
    before = "".join(
        "0" if each.kind == "number" else each.text[:1] for each in tokens[max(position - 3, 0) : position]
    )
    return bool(re.search(r"[/%^_][+-]?0?$", before))


def _split(token: Token, pieces: list[str]) -> Iterator[Token]:
    place = token.place
    for piece in pieces:
        yield Token("sign" if piece == "_" else "number" if piece.isdigit() else "name", piece, place, piece)
        place += len(piece)


def _past_script(tokens: list[Token], position: int) -> int:
    past = closing(tokens, position + 1) + 1 if tokens[position].text == "(" else position + 1
    return min(past, len(tokens) - 1)


def spelt_out(tokens: list[Token], own: Collection[str], runs_together: bool, declared: Collection[str]) -> list[Token]:
    """`own` has the names that the formula gives itself, in lower case; "x=" among them says that x is redefined."""
    letters = {*"xyzijknde", *own}
    result: list[Token] = []
    coordinates = declared if len(declared) > 1 else ("x", "y", "z")
    for position, token in enumerate(tokens):
        pieces = _pieces(token, own, letters, runs_together) if token.kind == "name" else []
        if len(pieces) == 1 and not token.is_from_a_module and not _is_ambiguous_as_a_product(tokens, position):
            pieces = _factors(token.text, own, coordinates)
        result += _split(token, pieces) if pieces[1:] else [token]
    for position in reversed(range(len(result) - 1)):
        if result[position].text != "^":
            continue
        past = _past_script(result, position + 1)
        if "t" not in own and [each.text for each in result[position + 1 : past]] in (["T"], ["(", "T", ")"]):
            result[position:past] = [result[position]._replace(text="'")]
        elif result[past].text == "_" and (result[position + 1].kind != "name" or result[position - 1].text in _BIG):
            # x^2_i is x_i^2, but 2^x_i stays
            end = _past_script(result, past + 1)
            result[position:end] = result[past:end] + result[position:past]
    return result

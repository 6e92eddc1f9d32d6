"""Splits a formula into numbers, names and signs, and reads pasted typography as plain text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from swarmcore.problems.formulas.commands import COMMANDS, without_dress
from swarmcore.problems.formulas.faults import FormulaError

MAX_CHARACTERS = 2000
RELATIONS = ("<", "<=", ">", ">=", "==", "!=", "=")
OPENING, CLOSING = ("(", "[", "cases"), (")", "]", "end of cases")

_SIGNS = dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("×·⋅∙∗", "*") | {"÷": "/", "∕": "/", "**": "^"}
_SIGNS |= {".*": "*", "./": "/", ".^": "^", "{": "(", "}": ")", ".'": "'", "’": "'", "...": "…", "⋯": "…", "∥": "‖"}
_SIGNS |= dict.fromkeys("≤⩽≦", "<=") | dict.fromkeys("≥⩾≧", ">=") | {"≠": "!=", "~=": "!=", "<>": "!=", ":=": "="}
_SIGNS |= {"&&": "and", "&": "and", "∧": "and", "∨": "or", "~": "not", "!": "not", "¬": "not"}
_SIGNS |= {sign: sign for sign in (*RELATIONS, *"-+*/^()[],:|;@%_'.‖…?", "//", "->")}
_NAMES = {"π": "pi", "√": "sqrt", "∑": "sum", "Σ": "sum", "∏": "prod", "Π": "prod", "∞": "inf"}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_RAISED_NAMES = {"ˣ": "x", "ʸ": "y", "ᶻ": "z", "ⁱ": "i", "ⁿ": "n", "ᴰ": "D"}
_PATTERN = re.compile(
    r'(?P<space>[\s\u200b\ufeff$`]+|#.*|"""[\s\S]*?"""|\.\.\.[ \t]*\r?\n|\\(?=\s))'
    r"|(?P<cases>\\(?:begin|end)\s*\{d?cases\}|\\left\\\{\s*\\begin\{array\}\{[lcr ]+\}|\\end\{array\})"
    r"|(?P<row>\\\\(?:\[[0-9.]+[a-z]{2}\])?)"
    r"|(?P<command>\\(?:left\s*[|\[.]|right\s*[|\].]|[A-Za-z]+|.))"
    r"|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    rf"|(?P<raised_name>⁻?[{''.join(_RAISED_NAMES)}])"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    r"|(?P<name>(?:(?:np|numpy|jnp|math|Math|torch|scipy|linalg|LA)\.(?=[A-Za-z]))*[A-Za-z][A-Za-z0-9_]*"
    rf"|[{''.join(_NAMES)}])"
    rf"|(?P<sign>{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))})"
)
_RAISED_RUN = re.compile(f"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹{''.join(_RAISED_NAMES)}]")
_LOWERED_RUN = re.compile("[ᵢⱼₖ₀-₉][ᵢⱼₖ₀-₉₊₋₌]*")
_IMPORTS = re.compile(r"(?:\s*(?:import\s+\w+(?:\s+as\s+\w+)?|from\s+[\w.]+\s+import\s+(?:\*|\w+(?:, *\w+)*));?)*")
_MATLAB = re.compile(r"(?:^|=)\s*@\s*\(|^\s*function(?:\s+\w+|\s*\[\s*\w+\s*\])\s*=")


class Token(NamedTuple):
    """One number, name or operator.

    `typed` is what stands in the text, such as np.sin or ** where `text` is sin or ^.
    """

    kind: Literal["number", "name", "sign", "end"]
    text: str
    place: int
    typed: str = ""

    @property
    def is_from_a_module(self) -> bool:
        return self.kind == "name" and "." in self.typed

    def touches(self, following: "Token") -> bool:
        return self.place + len(self.typed) == following.place


def is_latex(text: str) -> bool:
    return bool(re.search(r"\\[A-Za-z|]|\$", text))


def is_matlab(text: str) -> bool:
    return bool(_MATLAB.search(text))


def same_level(tokens: Sequence[Token], start: int) -> Iterator[int]:
    """The positions from `start` that lie in no further bracket. The last is the closing bracket or the end."""
    depth = 0
    for position in range(start, len(tokens)):
        token = tokens[position]
        if depth == 0 or token.kind == "end":
            yield position
        if token.kind == "sign":
            depth += (token.text in OPENING) - (token.text in CLOSING)
        if depth < 0:
            return


def closing(tokens: Sequence[Token], start: int) -> int:
    return max(same_level(tokens, start), default=len(tokens) - 1)


def _plain(character: str) -> str:
    """Full-width, italic and subscript forms as their plain twins, one character for one."""
    twin = unicodedata.normalize("NFKC", character)
    return twin if len(twin) == 1 and not unicodedata.decomposition(character).startswith("<super>") else character


def _words(found: re.Match[str], text: str, in_cases: bool, latex: bool) -> list[str]:
    word = found.group()
    if found.lastgroup in ("raised", "raised_name") and _RAISED_RUN.match(found.string, found.end()):
        raise FormulaError("write a longer exponent with ^ and brackets", text, found.start())
    match found.lastgroup:
        case "raised":
            return ["^", word.translate(_RAISED)]
        case "raised_name":
            return [*"^-"[: len(word)], _RAISED_NAMES[word[-1]]]
        case "number":
            return [word.replace("−", "-")]
        case "name":
            return [_NAMES.get(word, word.rpartition(".")[2])]
        case "cases":
            return ["cases" if "begin" in word else "end of cases"]
        case "row":
            return [";"] if in_cases else []
        case "command":
            if (command := "".join(word[1:].split())) not in COMMANDS:
                raise FormulaError(f"the LaTeX command {word[:30]} is not one that can be read", text, found.start())
            return COMMANDS[command]
        case "sign" if latex and word in ("&", "~"):
            return ["&"] if in_cases and word == "&" else []
        case "sign":
            return [_SIGNS[word]]
    return []


def _token(word: str, group: str | None, place: int, typed: str) -> Token:
    if group in ("number", "raised") and word != "^":
        return Token("number", word, place, typed)
    is_name = word[0].isalpha() and group not in ("sign", "cases")
    return Token("name" if is_name else "sign", word, place, typed)


def tokenise(text: str) -> list[Token]:
    if len(text) > MAX_CHARACTERS:
        cause = f"it has {len(text):,} characters, and at most {MAX_CHARACTERS:,} are allowed"
        raise FormulaError(cause, text, MAX_CHARACTERS)
    plain, latex = without_dress("".join(map(_plain, text))), is_latex(text)
    if is_matlab(text):  # elsewhere % is a remainder
        plain = re.sub("%.*", lambda comment: " " * len(comment.group()), plain)
    imports = _IMPORTS.match(plain)
    tokens: list[Token] = []
    place, open_cases = imports.end() if imports else 0, 0
    while place < len(plain):
        found = _PATTERN.match(plain, place)
        if not found:
            raise FormulaError(f"{text[place]!r} is not allowed", text, place)
        words = _words(found, text, open_cases > 0, latex)
        if found.lastgroup == "cases":
            open_cases += 1 if words == ["cases"] else -1
        tokens += [_token(word, found.lastgroup, place, text[place : found.end()]) for word in words]
        place = found.end()
        if found.group() in tuple("∑Σ∏Π") and (lowered := _LOWERED_RUN.match(text, place)):
            limit = tokenise(f"_({lowered.group()})")[:-1]
            tokens, place = tokens + [each._replace(place=place) for each in limit], lowered.end()
    return [*tokens, Token("end", "", len(text))]

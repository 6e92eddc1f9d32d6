"""Operators and brackets, by how tightly they bind."""

import itertools
import math
from dataclasses import replace

from swarmcore.problems.formulas import build, calls, library, logic, subscripts, sums
from swarmcore.problems.formulas.names import Names
from swarmcore.problems.formulas.reader import Reader
from swarmcore.problems.formulas.tokens import RELATIONS, Token, closing, same_level
from swarmcore.problems.formulas.tree import SCALAR, Node


def _chain(operands: list[Node], signs: str) -> Node:
    return build.make("add" if signs[0] == "+" else "multiply", *operands, name=signs) if operands[1:] else operands[0]


class Grammar(Reader):
    def __init__(self, text: str, names: Names, dim: int, matlab: bool) -> None:
        super().__init__(text, names, dim, matlab)
        self.transposed: set[Node] = set()

    def expression(self, is_term: bool = False) -> Node:
        if not is_term and self.depth and self.peek(-1).text in ("(", "[") and (clauses := sums.find_for(self)):
            return sums.comprehension(self, clauses)
        token, value = self.next, logic.condition(self)
        if self.sees(":") and self.depth and not self.lengths:
            bounds, self.is_surely_matlab = [value], True
            while len(bounds) < 3 and self.take(":"):
                bounds.append(self.sum())
            with self.at(token):
                return build.progression(subscripts.inclusive_range(self, bounds))
        if not (keyword := self.take("if")):
            return value
        with self.at(keyword), self.deeper(None):
            test = logic.condition(self)
            self.expect("else")
            return build.make("choose", test, value, self.expression())

    def _starts_an_element(self) -> bool:
        """Whether a sign starts a list's next element, as in [1 -2] but not in [1 - 2]."""
        is_apart = self.fence == " " and not self.peek(-1).touches(self.next)
        return is_apart and (not self.sees("+", "-") or self.next.touches(self.peek(1)))

    def sum(self) -> Node:
        operands, signs = [self.product()], "+"
        while self.sees("+", "-") and not self._starts_an_element():
            sign = self.advance()
            if sign.typed in ("₊", "₋") and self.locals:
                raise self.error("write a longer subscript as in x_{i+1}", sign)
            operands.append(self.product())
            signs += sign.text
            with self.at(sign):
                build.common_length(operands)
        return _chain(operands, signs)

    def _is_side_by_side(self) -> bool:
        if self._starts_an_element():
            return False
        if self.sees("|", "‖"):
            return self.fence != self.next.text and not logic.bar_means_or(self)
        if self.next.kind == "number":
            return self.latex and self.peek(-1).kind != "number"
        if self.next.is_from_a_module:  # after a bracket, it begins a line of code that has lost its line end
            return self.peek(-1).kind == "number"
        return self.next.kind == "name" or self.sees("(", "[", "frac", "cases")

    def _is_transposed(self, node: Node) -> bool:
        return node in self.transposed or any(self._is_transposed(each) for each in node.operands if each.length)

    def product(self) -> Node:
        operands, signs = [self.factor()], "*"
        while True:
            token = self.next
            if not (self._is_side_by_side() or self.take("*", "/", "@", "%", "//")):
                return _chain(operands, signs)
            right, sign = self.factor(), token.text if token.text in ("/", "@", "%", "//") else "*"
            with self.at(token):
                left = _chain(operands, signs)
                if self.transposed and sign == "*" and token.typed != ".*" and left.length and right.length:
                    sign = "@" if self._is_transposed(left) != self._is_transposed(right) else sign
                if sign in ("*", "/"):
                    operands, signs = [*operands, right], signs + sign
                    build.common_length(operands)
                elif sign == "@":
                    operands, signs, self.treats_x_as_vector = [library.dot(self.counters, left, right)], "*", True
                elif sign == "%":
                    operands, signs = [build.call("mod", left, right)], "*"
                else:
                    operands, signs = [build.call("floor", build.over(left, right))], "*"

    def factor(self, is_exponent: bool = False) -> Node:
        if sign := self.take("+", "-", "not"):
            with self.at(sign), self.deeper(None):
                operand = self.factor(is_exponent)
                if sign.text == "not":
                    return build.logic("not", operand)
                return operand if sign.text == "+" else build.make("negate", operand)
        base = self._with_suffixes(self._atom())
        if not (caret := self.take("^")):
            return base
        if is_exponent and self.matlab:
            raise self.error("MATLAB groups powers from the left, and mathematics from the right; add brackets", caret)
        with self.at(caret), self.deeper(None):
            return build.make("power", base, self.factor(is_exponent=True))

    def _with_suffixes(self, node: Node) -> Node:
        while True:
            if self.sees("[") and not self._starts_an_element() and not self._bracket_is_a_factor(node):
                if node.length == SCALAR:
                    raise self.error("this is one number here, so it takes no index")
                node = subscripts.in_brackets(self, node)
            elif self.sees(".") and self.peek(1).kind == "name" and self.next.touches(self.peek(1)):
                node = calls.attribute(self, node)
            elif self.sees("'") and node.length != SCALAR:
                self.position, node = self.position + 1, replace(node)
                self.transposed.add(node)
            else:
                return node

    def _bracket_is_a_factor(self, before: Node) -> bool:
        """Whether a bracket multiplies, as in 2[x + 1] and [a + b][c + d], where nothing could take an index."""
        inside = self.tokens[self.position + 1 : closing(self.tokens, self.position + 1)]
        holds_a_variable = any(each.kind == "name" and each.text not in ("i", "j", "n", "D") for each in inside)
        follows_a_name = self.peek(-1).kind == "name" and not self.latex
        return before.length == SCALAR and not follows_a_name and (self.latex or holds_a_variable) and len(inside) > 1

    def script(self) -> Node:
        token = self.next
        if token.kind == "number" and self.peek(-1).text == "frac" and token.text[1:].isdigit():
            self.tokens[self.position] = token._replace(text=token.text[1:], place=token.place + 1)  # \frac12
            return build.number(int(token.text[0]))
        if token.kind == "name" and not self.names.function(token):
            return self._named(self.advance())
        with self.deeper(None) if not self.sees("(") else self.at(token):
            return self._atom()

    def _atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                raise self.error("this number is too large")
            self.position += 1
            return Node("number", value=float(token.text), name=token.text)
        if token.kind == "name":
            self.position += 1
            name = self.names.function(token)
            is_shadowed = token.text in self.locals and not token.is_from_a_module
            if not name or (is_shadowed and not (self.sees("(") and name in library.RESERVED)):
                return self._variable(token)
            return (sums.big_operator if sums.is_big_operator(self, token, name) else calls.call)(self, token, name)
        with self.at(token):
            if self.take("if"):
                return calls.call(self, token, "if")
            if self.take("frac"):
                return build.over(self.script(), self.script())
            if self.take("cases"):
                return logic.cases(self)
            if self.take("["):
                return self._list()
            if not self.take("(", "|", "‖"):
                raise self.unexpected("a number, a name or a bracket is missing")
            with self.deeper("" if token.text == "(" else token.text):
                inner = self.expression() if token.text == "(" else self.sum()
            self.expect(")" if token.text == "(" else token.text)
            if token.text == "‖":
                self.treats_x_as_vector = True
                return library.norm(self.counters, inner, self.script() if self.take("_") else None)
            return inner if token.text == "(" else build.call("abs", inner)

    def _list(self) -> Node:
        """Or, with one element, a bracket like any other."""
        level = [self.tokens[position] for position in same_level(self.tokens, self.position)]
        has_gap = any(left.kind == right.kind == "number" for left, right in itertools.pairwise(level))
        if {",", ";"} <= {each.text for each in level} or (has_gap and ";" in [each.text for each in level]):
            raise self.error("matrices cannot be read")
        with self.deeper(" " if (self.matlab or has_gap) and not self.latex else ""):
            elements = [self.expression()]
            while self.take(",", ";") or (self._starts_an_element() and not self.sees("]") and self.next.kind != "end"):
                elements.append(self.expression())
        self.expect("]")
        return build.listed(elements) if elements[1:] else elements[0]

    def _named(self, token: Token) -> Node:
        name = token.text
        if name in self.locals and not token.is_from_a_module:
            return self.locals[name]
        if self.lengths and name == "end":
            return build.count(self.lengths[-1], self.dim)
        if self.lengths and name.lower() in ("d", "n"):
            return build.count(self.dim, self.dim)
        if name in self.closed and name.lower() not in ("d", "n", "e", self.names.vector):
            raise self.error(f"{name} is used outside its sum; put all of the sum's terms in one bracket", token)
        with self.at(token):
            node = self.names.look_up(token, self.dim, self.sees("("))
            self.uses_the_dimension |= node.kind == "index" or node.name == "D"
            if node.kind == "slice" and name.lower() != self.names.vector:  # xi
                self.treats_x_as_vector = True
                return subscripts.at_place(self, node, self.locals["i"]) if "i" in self.locals else node
        return node

    def _variable(self, token: Token) -> Node:
        node = self._named(token)
        if self.sees("_", "[") and node.length == SCALAR and (self.sees("_") or not self.latex):
            is_implied = node.name == "x" and not self.names.declared[1:]
            reason = ", because the formula also uses y or z" if is_implied else ""
            raise self.error(f"{token.text} is one number here{reason}, so it takes no index")
        if self.take("_"):
            return subscripts.lowered(self, node)
        is_variable = node.kind == "slice" or (token.text in self.locals and node.length != SCALAR)
        if is_variable and self.sees("(") and not self._starts_an_element() and subscripts.round_bracket_is_index(self):
            return subscripts.in_brackets(self, node)
        looks_indexed = self.next.typed == "(" and self.peek(1).text.isdigit() and self.peek(2).text == ")"
        if node.kind == "coordinate" and looks_indexed and self._is_code():
            raise self.error(f"{token.text} is one number here, so it takes no index; write * for a product")
        return node

    def _is_code(self) -> bool:
        """Or a constraint. In plain mathematics, x(2) + y is a product."""
        return self.matlab or any(each.is_from_a_module or each.text in RELATIONS for each in self.tokens)

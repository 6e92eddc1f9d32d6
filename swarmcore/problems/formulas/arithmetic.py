"""The operations of a formula as LLVM instructions. Whatever is undefined gives NaN."""

import math
from typing import Any

from llvmlite import ir

from swarmcore.problems.functions import SINE_SERIES

DOUBLE = ir.DoubleType()
QUICK_ANGLE = 1e5
_PI_HEAD = math.ldexp(round(math.ldexp(math.pi, 30)), -30)  # short enough for exact multiples
_PI_TAIL = (math.pi - _PI_HEAD) + 1.2246467991473532e-16  # the second term is π − math.pi
_SERIES = [term / math.pi ** (2 * k + 1) for k, term in enumerate(reversed(SINE_SERIES))][::-1]
_INTRINSICS = {"abs": "fabs", "floor": "floor", "ceil": "ceil", "round": "rint", "sqrt": "sqrt", "trunc": "trunc"}


class Arithmetic:
    """Writes the LLVM instructions for operators and functions.

    With `quick`, sine and cosine are series that run on vector units, and NaN past QUICK_ANGLE.
    """

    def __init__(self, builder: Any, quick: bool) -> None:
        self.builder, self.quick = builder, quick

    def _library(self, name: str, *values: Any) -> Any:
        module = self.builder.module
        function = module.globals.get(name) or ir.Function(
            module, ir.FunctionType(DOUBLE, [DOUBLE] * len(values)), name
        )
        return self.builder.call(function, values)

    def only_if(self, left: Any, relation: str, right: Any, value: Any) -> Any:
        return self.builder.select(self.builder.fcmp_ordered(relation, left, right), value, DOUBLE(math.nan))

    def combine(self, sign: str, left: Any, right: Any) -> Any:
        build = self.builder
        if sign == "/":
            return self.only_if(right, "!=", DOUBLE(0.0), build.fdiv(left, right))
        if sign in ("min", "max"):
            chosen = build.select(build.fcmp_ordered("<" if sign == "min" else ">", left, right), left, right)
            return self.only_if(left, "ord", right, chosen)
        if sign == "zero within":
            return build.select(build.fcmp_ordered("<=", self.apply("abs", left), right), DOUBLE(0.0), left)
        if sign in ("atan2", "fmod"):
            return self._library(sign, left, right)
        if sign == "mod":  # takes the sign of the divisor
            rest, zero = self._library("fmod", left, right), DOUBLE(0.0)
            differ = build.xor(build.fcmp_ordered("<", rest, zero), build.fcmp_ordered("<", right, zero))
            return build.select(build.and_(differ, build.fcmp_ordered("!=", rest, zero)), build.fadd(rest, right), rest)
        return {"+": build.fadd, "-": build.fsub, "*": build.fmul}[sign](left, right)

    def compare(self, relation: str, left: Any, right: Any) -> Any:
        holds = self.builder.select(self.builder.fcmp_ordered(relation, left, right), DOUBLE(1.0), DOUBLE(0.0))
        return self.only_if(left, "ord", right, holds)

    def choose(self, test: Any, then: Any, otherwise: Any) -> Any:
        """The value that is not chosen may be undefined."""
        chosen = self.builder.select(self.builder.fcmp_ordered("!=", test, DOUBLE(0.0)), then, otherwise)
        return self.only_if(test, "ord", test, chosen)

    def whole_power(self, base: Any, exponent: int) -> Any:
        result = base
        for bit in bin(exponent)[3:]:
            result = self.builder.fmul(result, result)
            result = self.builder.fmul(result, base) if bit == "1" else result
        return result

    def power(self, base: Any, exponent: Any) -> Any:
        build = self.builder
        by_zero = build.and_(
            build.fcmp_ordered("==", base, DOUBLE(0.0)), build.fcmp_ordered("<", exponent, DOUBLE(0.0))
        )
        value = build.select(by_zero, DOUBLE(math.nan), self._library("llvm.pow.f64", base, exponent))
        return self.only_if(base, "ord", exponent, value)

    def _sine_to_a_sign(self, angle: Any) -> tuple[Any, Any]:
        """sin(angle − kπ), and k."""
        build = self.builder
        turns = self.apply("round", build.fmul(angle, DOUBLE(1.0 / math.pi)))
        rest = build.fsub(build.fsub(angle, build.fmul(turns, DOUBLE(_PI_HEAD))), build.fmul(turns, DOUBLE(_PI_TAIL)))
        square, series = build.fmul(rest, rest), DOUBLE(_SERIES[0])
        for term in _SERIES[1:]:
            series = build.fadd(build.fmul(series, square), DOUBLE(term))
        return build.fmul(series, rest), turns

    def _quick_wave(self, name: str, angle: Any) -> Any:
        build = self.builder
        if name == "cos":
            sine, _ = self._sine_to_a_sign(build.fmul(angle, DOUBLE(0.5)))
            value = build.fsub(DOUBLE(1.0), build.fmul(DOUBLE(2.0), build.fmul(sine, sine)))
        else:
            sine, turns = self._sine_to_a_sign(angle)
            half = build.fmul(turns, DOUBLE(0.5))
            value = build.select(build.fcmp_ordered("==", half, self.apply("floor", half)), sine, build.fneg(sine))
        return self.only_if(self.apply("abs", angle), "<", DOUBLE(QUICK_ANGLE), value)

    def apply(self, name: str, value: Any) -> Any:
        zero = DOUBLE(0.0)
        if name in _INTRINSICS:
            return self._library(f"llvm.{_INTRINSICS[name]}.f64", value)
        if name in ("sin", "cos") and self.quick:
            return self._quick_wave(name, value)
        if name == "if whole":
            return self.only_if(value, "==", self.apply("round", value), value)
        if name == "never zero":
            return self.builder.select(self.builder.fcmp_ordered("==", value, zero), DOUBLE(math.ulp(1.0)), value)
        if name == "sign":
            unit = self._library("llvm.copysign.f64", DOUBLE(1.0), value)
            return self.builder.select(self.builder.fcmp_ordered("!=", value, zero), unit, value)
        if name in ("ln", "log10", "log2"):
            return self.only_if(value, ">", zero, self._library("log" if name == "ln" else name, value))
        if name == "log1p":
            return self.only_if(value, ">", DOUBLE(-1.0), self._library(name, value))
        return self._library(name, value)

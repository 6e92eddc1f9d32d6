"""Parameter specs. Widgets, validation, the command line and the docs are all built from these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from swarmcore.arrays import Record
from swarmcore.errors import InputError, in_full, real_number, refuse, true_or_false, unknown, whole_number
from swarmcore.messages import joined, message

Value: TypeAlias = int | float | str | bool


def _number_or_text(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text.replace("−", "-"))
        except ValueError:
            pass
    return text


class _Titled:
    """What people call a parameter. In a `symbol`, ₍ and ₎ enclose a subscript, as in "w₍max₎"."""

    name: str
    title: str
    symbol: str

    @property
    def caption(self) -> str:
        """The title and the symbol. A parameter with neither goes by its name, as its author wrote it."""
        return ", ".join(filter(None, (self.title, self.symbol))) or self.name

    @property
    def brief(self) -> str:
        """The shortest that a reader understands, for legends and for the middle of a sentence."""
        lowered = self.title[:1].lower() + self.title[1:] if self.title[1:2].islower() else self.title
        return self.symbol or lowered or self.name


@dataclass(frozen=True)
class Integer(_Titled):
    """A parameter of an algorithm that is a whole number.

    Args:
        name: The parameter's name in code, specs and links.
        default: Its value where none is given.
        low: The lowest value allowed.
        high: The highest value allowed.
        help: A sentence that is shown beside its field.
        slider: A narrower (low, high) range for its slider.
        even: Whether it must be even.
        title: What people read in place of the name.
        symbol: Its symbol in equations.

    Examples:
        >>> import swarmcore as sc
        >>> sc.Integer("agents", 20, 2, 100).allowed
        'a whole number from 2 to 100'
    """

    name: str
    default: int
    low: int
    high: int
    help: str = ""
    slider: tuple[int, int] | None = None
    even: bool = False
    title: str = ""
    symbol: str = ""

    @property
    def allowed(self) -> str:
        return f"{'an even' if self.even else 'a whole'} number from {self.low:,} to {self.high:,}"

    def check(self, value: object) -> int:
        number = whole_number(self.name, value, self.low, self.high)
        if self.even and number % 2:
            raise refuse(self.name, value, self.allowed)
        return number

    def parse(self, text: str) -> int:
        return self.check(_number_or_text(text))


@dataclass(frozen=True)
class Real(_Titled):
    """A parameter of an algorithm that is a real number.

    Args:
        name: The parameter's name in code, specs and links.
        default: Its value where none is given.
        low: The lowest value allowed.
        high: The highest value allowed.
        help: A sentence that is shown beside its field.
        slider: A narrower (low, high) range for its slider.
        log: Whether its slider has a logarithmic scale.
        title: What people read in place of the name.
        symbol: Its symbol in equations.

    Examples:
        >>> import swarmcore as sc
        >>> sc.Real("step", 0.1, 0.001, 1, log=True).parse("0.25")
        0.25
    """

    name: str
    default: float
    low: float
    high: float
    help: str = ""
    slider: tuple[float, float] | None = None
    log: bool = False
    title: str = ""
    symbol: str = ""

    @property
    def allowed(self) -> str:
        return f"a number from {in_full(self.low)} to {in_full(self.high)}"

    def check(self, value: object) -> float:
        return real_number(self.name, value, self.low, self.high)

    def parse(self, text: str) -> float:
        return self.check(_number_or_text(text))


@dataclass(frozen=True)
class Choice(_Titled):
    """A parameter of an algorithm that is one of a few named options.

    Args:
        name: The parameter's name in code, specs and links.
        default: Its value where none is given.
        options: The names that are allowed.
        help: A sentence that is shown beside its field.
        title: What people read in place of the name.
        symbol: Its symbol in equations.
        option_titles: What people read for the options, in the same order.

    Examples:
        >>> import swarmcore as sc
        >>> print(sc.Choice("cooling", "fast", ("fast", "slow")).allowed)
        'fast' or 'slow'
    """

    name: str
    default: str
    options: tuple[str, ...]
    help: str = ""
    title: str = ""
    symbol: str = ""
    option_titles: tuple[str, ...] = ()

    def title_of(self, option: str) -> str:
        return dict(zip(self.options, self.option_titles, strict=False)).get(option, option)

    @property
    def allowed(self) -> str:
        return " or ".join(map(repr, self.options))

    def check(self, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise refuse(self.name, value, self.allowed)
        return value

    def parse(self, text: str) -> str:
        return self.check(text.strip())


@dataclass(frozen=True)
class Switch(_Titled):
    """A parameter of an algorithm that is on or off.

    Args:
        name: The parameter's name in code, specs and links.
        default: Its value where none is given.
        help: A sentence that is shown beside its field.
        title: What people read in place of the name.
        symbol: Its symbol in equations.

    Examples:
        >>> import swarmcore as sc
        >>> sc.Switch("restart", False).parse("on")
        True
    """

    name: str
    default: bool
    help: str = ""
    title: str = ""
    symbol: str = ""

    @property
    def allowed(self) -> str:
        return "true or false"

    def check(self, value: object) -> bool:
        return true_or_false(self.name, value)

    def parse(self, text: str) -> bool:
        words = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(("false", "off", "no", "0"), False)
        return self.check(words.get(text.strip().lower(), text))


Parameter: TypeAlias = Integer | Real | Choice | Switch


def as_text(value: Value) -> str:
    """The shortest text that `parse` reads back as the same value."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def find(parameters: Sequence[Parameter], name: object) -> Parameter:
    for parameter in parameters:
        if parameter.name == name:
            return parameter
    raise unknown("parameter", name, (parameter.name for parameter in parameters))


def resolve(parameters: Sequence[Parameter], given: Mapping[str, Any] | None) -> dict[str, Value]:
    """Every parameter's value: the checked given one, or its default."""
    if given is not None and not isinstance(given, Mapping):
        raise refuse("params", given, "a mapping from parameter names to values")
    checked = {name: find(parameters, name).check(value) for name, value in (given or {}).items()}
    return {parameter.name: checked.get(parameter.name, parameter.default) for parameter in parameters}


def require_order(parameters: Sequence[Parameter], values: Mapping[str, Any], lower: str, upper: str) -> None:
    if values[lower] > values[upper]:
        low, high = (message(name, find(parameters, name).brief) for name in (lower, upper))
        small, large = in_full(values[lower]), in_full(values[upper])
        raise InputError(joined(low, f" is {small}, but must not exceed ", high, f" ({large})."), lower)


def _flag(choice: Choice, option: str) -> str:
    return f"{choice.name}_{option.replace('-', '_')}"


def as_record(parameters: Sequence[Parameter], values: Mapping[str, Value], variables: Sequence[str]) -> Record:
    """Parameters for compiled code, with zeroed `variables`. A choice becomes flags: `p.chaos_scalar`."""
    fields: dict[str, Any] = dict.fromkeys(variables, 0.0)
    for parameter in parameters:
        value = values[parameter.name]
        if isinstance(parameter, Choice):
            for option in parameter.options:
                fields[_flag(parameter, option)] = int(option == value)
        else:
            fields[parameter.name] = float(value) if isinstance(parameter, Real) else int(value)
    layout = [(name, "f8" if isinstance(value, float) else "i8") for name, value in fields.items()]
    return np.array([tuple(fields.values())], dtype=np.dtype(layout, align=True))[0]


def from_record(parameters: Sequence[Parameter], p: Record) -> dict[str, Value]:
    return {
        parameter.name: next(option for option in parameter.options if p[_flag(parameter, option)])
        if isinstance(parameter, Choice)
        else parameter.check(bool(p[parameter.name]) if isinstance(parameter, Switch) else p[parameter.name].item())
        for parameter in parameters
    }

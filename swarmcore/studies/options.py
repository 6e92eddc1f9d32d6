"""The options of the built-in kinds of problem: how each is checked in a spec, typed on a page, and put in a link."""

from collections.abc import Callable
from functools import partial
from typing import Any, Final

import numpy as np

from swarmcore.errors import real_number, refuse, true_or_false, whole_number
from swarmcore.files.numerals import parse, read_bounds, read_coordinates, read_numbers, read_points, split_statements
from swarmcore.kernels.parameters import Choice, Integer, Real, Switch, as_text
from swarmcore.problems.box import as_box, as_floats, as_integrality, as_rows
from swarmcore.problems.constraints import TOLERANCE
from swarmcore.problems.kinds import ProblemOption, TextField
from swarmcore.problems.suites import MAX_INSTANCE

MAX_CONSTRAINTS = 100
PLACEMENTS = {
    "published": "as published",
    "shifted": "off the centre",
    "off-diagonal": "off the diagonal",
    "rotated": "off the diagonal, rotated",
}
INSTANCE_NUMBER = Integer("instance", 1, 1, MAX_INSTANCE, "Each has its own optimum, best value and rotation.")
_HELP = {
    "formula": "Such as `x^2 + y^2` or `sum(x^2 - 10*cos(2*pi*x)) + 10*D`. Coordinates are `x`, `y`, `z`, or `x1`, "
    "`x2`, or `x[0]`, `x[1]`. Inside `sum`, `prod` or `mean`, `x` is all of them, `x[1:]` a slice, and `i` counts from "
    "1. You can also paste from NumPy, MATLAB or LaTeX, and write conditions as `if(x < 0, a, b)`.",
    "instance": "Give a number to keep every run of a BBOB function on that one instance.",
    "bounds": "`-5, 5` for all coordinates, or `-5, 5; 0, 1` for each. `2, 2` fixes a coordinate at 2.",
    "placement": "Moves the optimum by a tenth of the box, as the stress test does.",
    "rotation": "Any whole number gives a rotation about the optimum.",
    "constraints": "Such as `x^2 + y^2 <= 4; x + y = 1`, with semicolons between them. A feasible point beats an "
    "infeasible one, and of two infeasible points the smaller violation wins.",
    "tolerance": "An equality counts as met when its two sides differ by no more than this.",
    "integrality": "The coordinates that are rounded before the function sees them: `x1, x3`, or `all`.",
    "x0": "The first point evaluated: `1, 2`, or one number for every coordinate. For several, `1, 2; 0, 3`.",
}


def optional(spec: Integer | Real) -> Callable[..., Any]:
    """Make a reader that takes "150,000" and "1e6" alike, and gives None for no text."""

    def read(text: str, dim: int = 0) -> Any:
        number = parse(text.strip(), ".")
        if text.strip() and number is None:
            raise refuse(spec.name, text, spec.allowed)
        return None if number is None else spec.check(number)

    return read


def check_text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise refuse(name, value, "text")
    return value


def check_constraints(value: Any, dim: int = 0) -> tuple[str, ...]:
    texts = [value] if isinstance(value, str) else value
    is_list = isinstance(texts, list | tuple) and len(texts) <= MAX_CONSTRAINTS
    if not is_list or not all(isinstance(text, str) for text in texts):
        raise refuse("constraints", value, f"a list of up to {MAX_CONSTRAINTS} texts, such as 'x + y <= 1'")
    return tuple(texts)


def as_pairs(bounds: Any) -> Any:
    return np.squeeze(as_floats("bounds", bounds, "(low, high) pairs"))


def _check_bounds(value: Any, dim: int) -> tuple[tuple[float, ...], ...]:
    if not as_pairs(value).size:
        return ()
    box = as_box(as_pairs(value), dim)
    return tuple(map(tuple, (box[:1] if (box == box[0]).all() else box).tolist()))


def _unless_empty(value: Any) -> Any:
    return None if isinstance(value, list | tuple) and not value else value


def _check_integrality(value: Any, dim: int) -> tuple[bool, ...]:
    whole = as_integrality(_unless_empty(value), dim)
    return tuple(whole.tolist()) if whole.any() else ()


def _write_row(row: tuple[float, ...]) -> str:
    return ", ".join(map(as_text, row))


def _write_rows(rows: tuple[tuple[float, ...], ...]) -> str:
    return "; ".join(map(_write_row, rows))


def _numbers(name: str, label: str, *more: Any) -> ProblemOption:
    """An option that is a list of numbers. `more` is the rest of its `TextField`."""

    def check(value: Any, dim: int) -> tuple[float, ...]:
        numbers = np.atleast_1d(as_floats(name, value, "a list of numbers"))
        if numbers.ndim != 1:
            raise refuse(name, value, "a list of numbers")
        return tuple(numbers.tolist())

    return ProblemOption(
        name, check, TextField(label, lambda text, dim: read_numbers(name, text), *more), (), _write_row
    )


_TITLES = tuple(map(str.capitalize, PLACEMENTS.values()))
_OWN: Final = ("function",)
_OF_FORMULA: Final = ("formula", "dim")
TEXT = ProblemOption(
    "formula",
    lambda value, dim: check_text("formula", value),
    TextField("Formula", lambda text, dim: text, _HELP["formula"], ""),
    "",
)
INSTANCE = ProblemOption(
    "instance",
    lambda value, dim: INSTANCE_NUMBER.check(value),
    TextField("Instance", optional(INSTANCE_NUMBER), _HELP["instance"], "Another for each run"),
)
BOUNDS = ProblemOption(
    "bounds",
    _check_bounds,
    TextField("Bounds", lambda text, dim: read_bounds(text), _HELP["bounds"], "The usual box", _OWN),
    (),
    _write_rows,
)
MAXIMIZE = ProblemOption(
    "maximize", lambda value, dim: true_or_false("maximize", value), Switch("maximize", False, title="Maximise"), False
)
_READ_OPTIMUM = optional(Real("optimum_f", 0, -1e300, 1e300))
OPTIMUM_F = ProblemOption(
    "optimum_f",
    lambda value, dim: real_number("optimum_f", value),
    TextField("Best value, if known", _READ_OPTIMUM, "Curves then show the error.", "", _OF_FORMULA),
)
OPTIMUM_X = _numbers("optimum_x", "Best point, if known", "It is then marked on the map.", "", _OF_FORMULA)
PLACEMENT = ProblemOption(
    "placement",
    lambda value, dim: check_text("placement", value),
    Choice("placement", "published", tuple(PLACEMENTS), _HELP["placement"], "Optimum", option_titles=_TITLES),
    "published",
)
SHIFT = _numbers("shift", "Further shift", "One number, or one for each coordinate.", "None", ("function", "dim"))
ROTATION = ProblemOption(
    "rotation",
    lambda value, dim: whole_number("rotation", value, 0, 2**63 - 1),
    TextField("Rotation seed", optional(Integer("rotation", 0, 0, 2**53)), _HELP["rotation"]),
)
CONSTRAINTS = ProblemOption(
    "constraints",
    check_constraints,
    TextField("Constraints", lambda text, dim: split_statements(text), _HELP["constraints"], "None", _OWN),
    (),
    "; ".join,
)
_TOLERANCE = Real("Equality tolerance", TOLERANCE, 0, 1e100)
EQUALITY_TOLERANCE = ProblemOption(
    "tolerance",
    lambda value, dim: real_number("tolerance", value, 0.0, 1e100),
    TextField(_TOLERANCE.name, optional(_TOLERANCE), _HELP["tolerance"], f"{TOLERANCE:g}", _OWN),
    TOLERANCE,
)
INTEGRALITY = ProblemOption(
    "integrality",
    _check_integrality,
    TextField("Whole numbers", partial(read_coordinates, "integrality"), _HELP["integrality"], "None", _OWN),
    (),
    lambda flags: "all" if all(flags) else ", ".join(f"x{d}" for d, whole in enumerate(flags, 1) if whole),
)
START = ProblemOption(
    "x0",
    lambda value, dim: tuple(map(tuple, as_rows(_unless_empty(value), dim).tolist())),
    TextField("Start point", partial(read_points, "x0"), _HELP["x0"], "Drawn at random", ("functions", "dim")),
    (),
    _write_rows,
)
RESTRICTIONS = (CONSTRAINTS, EQUALITY_TOLERANCE, INTEGRALITY, START)
"""The sidebar shows these in a fold of their own."""
OPTIONS = (TEXT, INSTANCE, BOUNDS, MAXIMIZE, OPTIMUM_F, OPTIMUM_X, PLACEMENT, SHIFT, ROTATION, *RESTRICTIONS)
"""Those that are fields of `ProblemSpec`, in the sidebar's order."""

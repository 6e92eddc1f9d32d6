"""A function with its box, and whatever else limits where a solution may lie."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, real_number, refuse, true_or_false
from swarmcore.kernels.spaces import BOX
from swarmcore.problems.box import as_box, as_floats, as_integrality, search_box
from swarmcore.problems.constraints import TOLERANCE, as_constraints, total_violation
from swarmcore.problems.native import Native
from swarmcore.summaries import Summary, summarised

_SAFETY = 10


@summarised
class Problem:
    """A function to minimise or maximise, with its bounds and constraints.

    Call a problem with a point to get the function's value there.

    Args:
        func: Takes one NumPy array and returns one real number. It may return NaN for a point that failed.
        bounds: A (low, high) pair for each coordinate, or SciPy's `Bounds`. Equal ends fix a coordinate.
            A tuple that could also mean (lower, upper) gets a warning.
        maximize: Whether a higher value is better.
        name: What results call the problem. The default is the function's name.
        optimum_x: The best point, if it is known. Pictures mark it.
        optimum_f: The best value, if it is known. Curves then show the error.
        constraints: Functions g that require g(x) <= 0, SciPy's constraints, or texts such as "x + y <= 1".
        integrality: True for each coordinate that must be a whole number. One flag stands for all. The function
            and the constraints see only whole numbers there.
        tolerance: An equality holds if its two sides differ by no more than this.

    Attributes:
        dim: The number of coordinates.
        bounds: An array with a row of (low, high) for each coordinate. `lower` and `upper` are its columns.
        optimum_x: The best point, or None.
        optimum_f: The best value, or None.

    Examples:
        >>> import swarmcore as sc
        >>> problem = sc.Problem(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5), (-5, 5)])
        >>> problem.dim, problem([3, 1])
        (2, 5.0)
    """

    space = BOX
    """What a solution is. A subclass for another form of solution sets its own."""
    measure = "f"
    """What a run's one number is called in sentences, tables and axes."""

    def __init__(
        self,
        func: Callable[[Floats], Any] | Native,
        bounds: Any,
        maximize: bool = False,
        *,
        name: str | None = None,
        optimum_x: Any = None,
        optimum_f: float | None = None,
        constraints: Any = (),
        integrality: Any = None,
        tolerance: float = TOLERANCE,
    ) -> None:
        if not callable(func) and not isinstance(func, Native):
            raise refuse("func", func, "a callable that takes one array")
        self.func = func
        self.native = func if isinstance(func, Native) else None
        self.bounds = as_box(bounds, self.native.dim if self.native else None)
        self.bounds.flags.writeable = False
        self.lower, self.upper = self.bounds[:, 0], self.bounds[:, 1]
        self.dim = len(self.bounds)
        self.restrict(constraints, integrality, tolerance)
        self.variables: tuple[str, ...] = ()  # the coordinates' names, if they have any
        self.maximize = true_or_false("maximize", maximize)
        self.name = name or str(getattr(func, "__name__", "function"))
        self.optimum_x = None if optimum_x is None else self._point("optimum_x", optimum_x)
        self.optimum_f = None if optimum_f is None else real_number("optimum_f", optimum_f)
        self.optima = [] if self.optimum_x is None else [self.optimum_x]
        self.latex = ""
        self._formula: tuple[str, str] | None = None  # its text and variable, if it was typed
        self.noisy = False
        self.rebuild: Callable[[], Problem] | None = None

    def restrict(
        self, constraints: Any, integrality: Any, tolerance: float, variable: str = "x", formula: str = ""
    ) -> None:
        """Set the constraints and whole numbers. Algorithms move in `search_box`; `rounded` maps it to the bounds."""
        self.integrality = as_integrality(integrality, self.dim)
        self.constraints = as_constraints(constraints, self.dim, variable, formula, bool(self.integrality.any()))
        self.tolerance = real_number("tolerance", tolerance, 0.0, 1e100)
        self.search_box = search_box(self.bounds, self.integrality)

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Compiled code cannot be copied or sent to another process, so it is made again there."""
        if self.rebuild is None:
            return super().__reduce_ex__(protocol)
        return self.rebuild, (), {name: value for name, value in vars(self).items() if name not in ("func", "native")}

    @property
    def sign(self) -> float:
        return -1.0 if self.maximize else 1.0

    @property
    def is_compiled(self) -> bool:
        """Whether a run needs no Python, for the objective or for a constraint."""
        return self.native is not None and all(each.native for each in self.constraints)

    @property
    def is_predictable(self) -> bool:
        """Whether a point always has the same value, at about the cost that `nanoseconds` says."""
        return self.is_compiled

    @property
    def nanoseconds(self) -> float:
        """A rough cost of one evaluation, for estimates."""
        parts = [self.native, *(each.native for each in self.constraints)]
        return sum(part.nanoseconds if part else 10_000.0 for part in parts)

    @property
    def _leeway(self) -> float:
        """A generous estimate of how far a feasible point may beat `optimum_f`, through the equalities' tolerance.

        For each equality that is the tolerance times the objective's slope over the equality's own.
        """
        equalities = [each for each in self.constraints if each.is_equality.any()]
        if self.optimum_f is None or not equalities:
            return 0.0
        if not self.is_compiled:  # The user's Python is not called outside a run.
            return _SAFETY * self.tolerance * max(1.0, abs(self.optimum_f))
        low, high = self.search_box.T
        points, others = np.random.default_rng(0).uniform(low, high, (2, 64, self.dim))
        if self.optimum_x is not None:
            points = np.tile(self.optimum_x, (len(points), 1))
        pairs = np.concatenate([points, points + 1e-3 * (others - points)])

        def slope(values: Floats) -> float:
            steps = np.abs(np.subtract(*values.reshape(2, -1)))
            return float(np.median(steps[steps > 0])) if (steps > 0).any() else math.nan

        own = slope(self.evaluate_many(pairs))
        ratios = [own / slope(each.values(self._rows(pairs))) for each in equalities]
        return _SAFETY * self.tolerance * float(np.nansum(ratios))

    def _point(self, field: str, x: Any) -> Floats:
        allowed = f"a vector of {self.dim} numbers"
        point = np.atleast_1d(as_floats(field, x, allowed))
        if point.shape != (self.dim,):
            raise refuse(field, x, allowed)
        return point

    def call_function(self, point: Floats) -> float:
        """Call a Python objective on its own copy of the point."""
        assert not isinstance(self.func, Native)
        value = self.func(point.copy())
        if isinstance(value, float):
            return value
        if value is None:
            raise InputError(
                "The objective returned None, but must return one real number. Return NaN for a point that failed.",
                "func",
            )
        if np.ma.is_masked(value):
            return np.nan
        try:
            if np.asarray(value).dtype.kind in "USc":
                raise TypeError
            return float(np.asarray(value).item())
        except OverflowError:
            return np.inf if value > 0 else -np.inf
        except (TypeError, ValueError):
            raise InputError(
                f"The objective returned {brief(value)}, but must return one real number.", "func"
            ) from None

    def rounded(self, points: Any) -> Floats:
        """A point, or rows of them, as the functions see it."""
        return np.asarray(np.where(self.integrality, np.rint(points) + 0.0, points), dtype=float)

    def _rows(self, points: Any) -> Floats:
        rows = np.array(points, dtype=float, order="C")
        if rows.ndim != 2 or rows.shape[1] != self.dim:
            raise refuse("points", rows.shape, f"rows of {self.dim} numbers")
        return self.rounded(rows) if self.integrality.any() else rows

    def evaluate_many(self, points: Floats) -> Floats:
        """The value of each row, feasible or not, without noise and outside any budget."""
        rows = self._rows(points)
        return self.native.at(rows) if self.native else np.array([self.call_function(point) for point in rows])

    def violation_at(self, point: Floats) -> float:
        """As `violations`, for one point that is already rounded."""
        return sum(each.violation(point, self.tolerance) for each in self.constraints)

    def violations(self, points: Floats) -> Floats:
        """For each row, the sum of the amounts by which it breaks the constraints: zero where it is feasible."""
        return total_violation(self.constraints, self._rows(points), self.tolerance)

    def __call__(self, x: Any) -> float:
        return float(self.evaluate_many(self._point("x", x)[None])[0])

    def _summary(self) -> Summary:
        yield f"Problem {self.name}"
        counts = {"constraint": len(self.constraints), "whole number": int(self.integrality.sum())}
        limits = [wording.count(count, noun) for noun, count in counts.items() if count]
        yield ", ".join([f"{self.dim}-D", "maximise" if self.maximize else "minimise", *limits])
        has_equality = any(each.is_equality.any() for each in self.constraints)
        facts = {
            "Constraints": "; ".join(dict.fromkeys(each.label for each in self.constraints)),
            "Equalities": f"hold within {self.tolerance:g}" if has_equality else "",
            "Optimum": "not known" if self.optimum_f is None else f"{self.measure} = {self.optimum_f:.10g}",
        }
        yield facts | self._ranges()

    def _ranges(self) -> dict[str, str]:
        """The bounds as rows of text. Neighbouring coordinates that are alike, and have no names, share a row."""
        texts = [
            f"fixed at {low:.10g}" if low == high else f"{low:.10g} to {high:.10g}{', whole' if whole else ''}"
            for (low, high), whole in zip(self.bounds.tolist(), self.integrality.tolist(), strict=True)
        ]
        if self.variables:
            return dict(zip(self.variables, texts, strict=True))
        rows = {}
        for text, alike in itertools.groupby(range(self.dim), texts.__getitem__):
            first, *rest = alike
            rows[f"x[{first}] to x[{rest[-1]}]" if rest else f"x[{first}]"] = text
        return rows

"""The catalogue of benchmark functions, and their bounds, shift and rotation."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, refuse, unknown, whole_number
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.problems import functions as fn
from swarmcore.problems.box import as_box, as_floats
from swarmcore.problems.kinds import built_in_kinds
from swarmcore.problems.native import Native
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import COLLECTIONS, SUITE_FUNCTIONS, SUITES

PLACING = ("bounds", "placement", "shift", "rotation")


@dataclass(frozen=True)
class Benchmark:
    """A classic test function.

    `optima` lists the best points, a lone number standing for every coordinate. `weights` maps 1…D.
    In `latex`, braces around a bracket keep it on one line. `suite` is the heading that it is listed under.
    """

    code: int
    title: str
    latex: str
    about: str
    edge: float
    optima: tuple[tuple[float, ...], ...] = ((0.0,),)
    minimum: Callable[[int], float] = lambda dim: 0.0
    weights: Callable[[Floats], Floats] = np.ones_like
    dims: tuple[int, int] = (1, MAX_DIM)
    noisy: bool = False
    suite: str = "More classics"


_PLANE = (2, 2)
BENCHMARKS = {
    "sphere": Benchmark(fn.SPHERE, "Sphere", r"\sum_i x_i^2", "One smooth bowl.", 100.0),
    "rosenbrock": Benchmark(
        fn.ROSENBROCK,
        "Rosenbrock",
        r"\sum_{i<D} 100{(x_{i+1}-x_i^2)^2}+{(x_i-1)^2}",
        "A narrow, curved valley.",
        2.048,
        ((1.0,),),
        dims=(2, MAX_DIM),
    ),
    "ackley": Benchmark(
        fn.ACKLEY,
        "Ackley",
        r"-20e^{-0.2\sqrt{\frac1D\sum_i x_i^2}}-e^{\frac1D\sum_i\cos 2\pi x_i}+20+e",
        "A rippled plain with one deep funnel.",
        32.768,
    ),
    "griewank": Benchmark(
        fn.GRIEWANK,
        "Griewank",
        r"\sum_i\frac{x_i^2}{4000}-\prod_i\cos\frac{x_i}{\sqrt i}+1",
        "A bowl from afar, a field of dents up close.",
        600.0,
        weights=lambda i: 0.5 / (math.pi * np.sqrt(i)),
    ),
    "rastrigin": Benchmark(
        fn.RASTRIGIN,
        "Rastrigin",
        r"\sum_i\left(x_i^2-10\cos 2\pi x_i+10\right)",
        "A regular grid of local minima.",
        5.12,
    ),
    "schaffer": Benchmark(
        fn.SCHAFFER,
        "Schaffer",
        r"0.5+\frac{\sin^2\sqrt{x_1^2+x_2^2}-0.5}{(1+0.001(x_1^2+x_2^2))^2}",
        "Rings of near-optimal traps.",
        100.0,
        dims=_PLANE,
    ),
    "quartic": Benchmark(
        fn.QUARTIC,
        "Quartic",
        r"\sum_i i\,x_i^4+U(0,1)",
        "A flat bowl under noise; the map leaves the noise out.",
        1.28,
        weights=lambda i: i,
        noisy=True,
    ),
    "schwefel": Benchmark(
        fn.SCHWEFEL,
        "Schwefel",
        r"-\sum_i x_i\sin\sqrt{|x_i|}",
        "The second-best basin lies far from the best.",
        fn.SCHWEFEL_EDGE,
        ((420.96874635998205,),),
        lambda dim: -418.9828872724337 * dim,
    ),
    "himmelblau": Benchmark(
        fn.HIMMELBLAU,
        "Himmelblau",
        r"{(x_1^2+x_2-11)^2}+{(x_1+x_2^2-7)^2}",
        "Four equally good optima.",
        5.0,
        (
            (3.0, 2.0),
            (-2.805118086952745, 3.131312518250573),
            (-3.779310253377747, -3.2831859912861696),
            (3.5844283403304917, -1.8481265269644036),
        ),
        dims=_PLANE,
    ),
    "easom": Benchmark(
        fn.EASOM,
        "Easom",
        r"-\cos x_1\cos x_2\,e^{-(x_1-\pi)^2-(x_2-\pi)^2}",
        "A needle in a flat plain.",
        100.0,
        ((math.pi,),),
        lambda dim: -1.0,
        dims=_PLANE,
    ),
    "eggholder": Benchmark(
        fn.EGGHOLDER,
        "Eggholder",
        r"-{(x_2+47)}\sin\sqrt{|\tfrac{x_1}2+x_2+47|}-x_1\sin\sqrt{|x_1-x_2-47|}",
        "Rugged, with the optimum on the edge.",
        fn.EGGHOLDER_EDGE,
        ((512.0, 404.2318051137578),),
        lambda dim: -959.6406627208507,
        dims=_PLANE,
    ),
    "levy": Benchmark(
        fn.LEVY,
        "Levy",
        r"\sin^2\pi w_1+\sum_{i<D}{(w_i-1)^2}\left(1+10\sin^2(\pi w_i+1)\right)"
        r"+{(w_D-1)^2(1+\sin^2 2\pi w_D)},\allowbreak\quad{w=\tfrac{x+3}4}",
        "Long ridges between the basins.",
        10.0,
        ((1.0,),),
    ),
    "ellipse": Benchmark(
        fn.ELLIPSE,
        "Narrow ellipse",
        r"\sum_i 10^{3\frac{i-1}{D-1}}x_i^2",
        "A bowl 1,000 times steeper one way. Rotate it to trouble the bees.",
        5.0,
        weights=lambda i: 1000.0 ** ((i - 1) / max(len(i) - 1, 1)),
    ),
}


@functools.lru_cache(maxsize=8)
def rotation_matrix(dim: int, seed: int) -> Floats:
    """A uniformly random rotation."""
    q, r = np.linalg.qr(np.random.default_rng(seed).standard_normal((dim, dim)))
    q *= np.sign(np.diag(r))
    q[0] *= np.linalg.slogdet(q)[0]
    return np.asarray(q, dtype=float)


def check_dim(name: str, dim: object, dims: tuple[int, int]) -> int:
    if dims[0] == dims[1] and dim != dims[0]:
        raise refuse("dim", dim, f"{dims[0]} for {name}")
    number = whole_number("dim", dim, 1, MAX_DIM)
    if number < dims[0]:
        raise refuse("dim", dim, f"at least {dims[0]} for {name}")
    return number


def _as_shift(shift: Any, dim: int) -> Floats:
    allowed = f"one finite number, or {dim} of them"
    vector = as_floats("shift", 0.0 if shift is None else shift, allowed)
    if vector.shape not in ((), (dim,)) or not np.isfinite(vector).all():
        raise refuse("shift", shift, allowed)
    return np.broadcast_to(vector, dim)


def unknown_function(name: object, known: Iterable[str]) -> InputError:
    """The error for an unknown key. It gives a suite's keys as a range, since the whole list would bury the hint."""
    if isinstance(name, str) and name in COLLECTIONS:
        first, last = COLLECTIONS[name][0], COLLECTIONS[name][-1]
        some = first if first == last else f"one from {first} to {last}"
        return InputError(f"{name} names a set of functions, but one is needed here: choose {some}.", "function")
    keys = list(known)
    hinted, _, _ = str(unknown("function", name, [*keys, *COLLECTIONS])).rpartition(" Allowed: ")
    ranges = [f"{COLLECTIONS[suite][0]} to {COLLECTIONS[suite][-1]}" for suite in SUITES]
    allowed = ", ".join([*(key for key in keys if key not in SUITE_FUNCTIONS), *ranges])
    return InputError(f"{hinted} Allowed: {allowed}; in a study also {', '.join(COLLECTIONS)}.", "function")


def does_not_apply(option: str, function: str) -> InputError:
    why = ", which its suite has already placed" if function in SUITE_FUNCTIONS and option in PLACING else ""
    return InputError(f"{option} does not apply to the function {function!r}{why}.", option)


def benchmark(
    name: str,
    dim: int | None = None,
    *,
    bounds: Any = None,
    shift: Any = None,
    rotation: int | None = None,
    instance: int | None = None,
) -> Problem:
    """Make a built-in test problem.

    Args:
        name: A classic function such as "rastrigin", a function of a suite such as "bbob-8" or "cec2022-1", or a
            design problem such as "spring".
        dim: The number of coordinates. A design problem has its own. For any other the default is 2.
        bounds: For a classic function: one (low, high) pair, or one for each coordinate. If they leave the optimum
            out, the problem's optimum is unknown.
        shift: For a classic function: one number, or one for each coordinate, to add to its optimum.
        rotation: For a classic function: the seed of a random rotation about its optimum.
        instance: For a function of BBOB: the number of its instance. The default is 1.

    Returns:
        A `Problem`, with its `optimum_x` and `optimum_f` where they are known.

    Examples:
        >>> import swarmcore as sc
        >>> problem = sc.benchmark("sphere", dim=3, shift=1)
        >>> problem.optimum_x.tolist(), problem([1, 1, 3])
        ([1.0, 1.0, 1.0], 4.0)
    """
    kinds = built_in_kinds()
    make = kinds[name].make if isinstance(name, str) and name in kinds else None
    if make is None:
        raise unknown_function(name, kinds)
    options = {"bounds": bounds, "shift": shift, "rotation": rotation, "instance": instance}
    given = {option: value for option, value in options.items() if value is not None}
    for option in given:
        if option not in inspect.signature(make).parameters:
            raise does_not_apply(option, name)
    return make(name, dim, **given)


def classic_problem(name: str, dim: object, bounds: Any = None, shift: Any = None, rotation: Any = None) -> Problem:
    function = BENCHMARKS[name]
    dim = check_dim(name, 2 if dim is None else dim, function.dims)
    box = as_box((-function.edge, function.edge) if bounds is None else bounds, dim)
    offset = _as_shift(shift, dim)
    homes = np.array([np.broadcast_to(point, dim) for point in function.optima])
    optima = homes + offset
    placement, columns = fn.SHIFTED if offset.any() else fn.IN_PLACE, np.empty(0)
    if rotation is not None:
        matrix = rotation_matrix(dim, whole_number("rotation", rotation, 0, 2**63 - 1))
        placement, columns = fn.ROTATED, matrix.T.ravel()
        optima = optima[0] + (homes - homes[0]) @ matrix
    inside = [point for point in optima if ((box[:, 0] <= point) & (point <= box[:, 1])).all()]
    if offset.any() and not inside:
        raise InputError(f"shift is {brief(offset.tolist())}, but must leave the optimum inside the bounds.", "shift")

    weights = function.weights(np.arange(1.0, dim + 1))
    data = np.concatenate([[function.code, placement], weights, optima[0], homes[0], columns])
    compiled = fn.compiled_benchmark()
    native = Native(compiled.address, data, compiled, 10.0 + 1.5 * dim + 0.15 * len(columns), dim)
    problem = Problem(
        native,
        box,
        name=name,
        optimum_x=inside[0] if inside else None,
        optimum_f=function.minimum(dim) if inside else None,
    )
    problem.optima, problem.latex, problem.noisy = inside, function.latex, function.noisy
    problem.rebuild = functools.partial(benchmark, name, dim, bounds=box, shift=offset, rotation=rotation)
    return problem

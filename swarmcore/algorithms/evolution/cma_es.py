"""The CMA evolution strategy. Equation numbers are those of Hansen's tutorial, appendix A and table 1.

The centre m is a point of the box. σ, C and the steps y are in shares of the box's width.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.common import START, clip_to_box, draw_point, note_point, rank, start_move
from swarmcore.algorithms.evolution import named
from swarmcore.algorithms.evolution.matrices import (
    add_multiple,
    combine,
    decompose,
    dot,
    heed_cancel,
    scale,
    set_identity,
)
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Algorithm, Demand, Gauge, Gaussian, MoveKind, Scene
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import NOBODY, copy, evaluate, is_starting, next_iteration, record, take_start
from swarmcore.kernels.jit import entry, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Integer, Real
from swarmcore.problems.problem import Problem

FIRST_SAMPLE, RECOMBINE, SAMPLE = range(START + 1, START + 4)
MAX_REDRAWS = 10
TOL_FUN, TOL_X, TOL_X_UP, MAX_CONDITION = 1e-12, 1e-12, 1e4, 1e14


class Rates(NamedTuple):
    """The constants of table 1."""

    mu: int
    mu_eff: float
    c_sigma: float
    d_sigma: float
    c_c: float
    c_1: float
    c_mu: float
    chi: float  # the expected length of a standard normal vector
    gap: int  # generations between two decompositions of C


class Strategy(NamedTuple):
    x: Floats
    f: Floats
    y: Floats  # each sample's step from the centre
    z: Floats  # C^(−1/2)·y
    clipped: Ints
    order: Ints
    weights: Floats  # by rank
    shares: Floats  # room for two numbers for each sample
    y_w: Floats  # the weighted mean of the better half
    z_w: Floats
    m: Floats
    p_sigma: Floats
    p_c: Floats
    C: Floats
    B: Floats  # C's eigenvectors, as rows
    D: Floats  # the roots of its eigenvalues
    root: Floats  # C^(1/2) = B·D·Bᵀ
    reach: Floats  # σ times each coordinate's width
    recent: Floats  # the best and worst cost of the latest generations
    spare: Floats
    rates: Rates


def _generation_size(population: int, dim: int) -> int:
    return max(population, 4) if population else 4 + int(3 * math.log(dim))  # eq. 48


def _constants(size: int, n: int) -> tuple[Floats, Rates]:
    mu = size // 2
    weights = np.log((size + 1) / 2 / np.arange(1, size + 1))  # eq. 49
    good, bad = weights[:mu], weights[mu:]
    mu_eff, mu_eff_bad = (float(each.sum() ** 2 / (each**2).sum()) for each in (good, bad))
    c_sigma = (mu_eff + 2) / (n + mu_eff + 5)  # eq. 55
    d_sigma = 1 + 2 * max(0.0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma
    c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)  # eq. 56
    c_1 = 2 / ((n + 1.3) ** 2 + mu_eff)  # eq. 57
    c_mu = min(1 - c_1, 2 * (mu_eff - 2 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))  # eq. 58
    alpha = min(1 + c_1 / c_mu, 1 + 2 * mu_eff_bad / (mu_eff + 2), (1 - c_1 - c_mu) / (n * c_mu))  # eqs. 50 to 52
    good /= good.sum()  # eq. 53
    bad *= alpha / -bad.sum()
    chi = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))
    # In so many generations the negative weights take at most half of any variance, so C stays positive definite.
    gap = max(1, int(0.5 / (n * (c_1 + c_mu))))
    return weights, Rates(mu, mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu, chi, gap)


def _allocate(p: Record, problem: Problem) -> Strategy:
    dim = problem.dim
    size = _generation_size(int(p["population"]), dim)
    weights, rates = _constants(size, dim)
    return Strategy(
        f=np.full(size, math.nan),
        clipped=np.zeros(size, np.int64),
        order=np.zeros(size, np.int64),
        weights=weights,
        shares=np.zeros((2, size)),
        recent=np.zeros((10 + math.ceil(30 * dim / size), 2)),
        spare=np.zeros((3, dim)),
        rates=rates,
        **{name: np.zeros((size, dim)) for name in ("x", "y", "z")},
        **{name: np.zeros((dim, dim)) for name in ("C", "B", "root")},
        **{name: np.zeros(dim) for name in ("y_w", "z_w", "m", "p_sigma", "p_c", "D", "reach")},
    )


def _demand(values: Mapping[str, Any], dim: int) -> Demand:
    """A sample takes a product with C's root for each draw, and in many dimensions most draws leave the box."""
    size = _generation_size(values["population"], dim)
    draws = min(1.0 + dim / 20.0, 1.0 + MAX_REDRAWS)
    sampling = size * dim * draws * (5.0 + 0.12 * dim)
    learning = 0.2 * size * (dim**2 + size) + (50.0 * dim**2 + 1.2 * dim**3) / _constants(size, dim)[1].gap
    return Demand(size, size, sampling + learning, 8.0 * 3 * dim * (size + dim), sampling)


@kernel
def _try_starts(gate: Record, s: Strategy) -> None:
    """Each of the user's start points is logged as a sample with no step."""
    while take_start(gate, s.m):
        k = gate.evaluations
        s.f[k] = evaluate(gate, FIRST_SAMPLE, s.m)
        copy(s.m, s.x[k], gate.dim)
        note(gate, sigma=0.0, drawn_step=s.y[k], lo=gate.lo, hi=gate.hi, raw=s.m)
        record(gate, FIRST_SAMPLE, k, s.m, s.m, math.nan, s.f[k], True)


@kernel
def _begin(gate: Record, rng: Generator, s: Strategy, p: Record) -> None:
    if gate.starts and not p.restarts:
        copy(gate.best_x[:], s.m, gate.dim)
        note_point(gate, s.m)
    else:
        draw_point(gate, rng, s.m)
    record(gate, START, NOBODY, s.m, s.m, math.nan, math.nan, True)
    for d in range(gate.dim):
        s.p_sigma[d], s.p_c[d], s.D[d] = 0.0, 0.0, 1.0
    for matrix in (s.C, s.B, s.root):
        set_identity(matrix)
    p.step, p.elongation, p.generation = p.sigma, 1.0, 0.0


@kernel
def _sample(gate: Record, rng: Generator, s: Strategy, sigma: float, kind: Any) -> None:
    n, raw, point, along = gate.dim, s.spare[0], s.spare[1], s.spare[2]
    for d in range(n):
        s.reach[d] = sigma * gate.width[d]
    for k in range(len(s.f)):
        y, z, outside = s.y[k], s.z[k], False
        for _ in range(1 + MAX_REDRAWS):
            for d in range(n):
                z[d] = rng.standard_normal()  # eq. 38
            combine(z, s.root, y)  # eq. 39
            outside = False
            for d in range(n):
                raw[d] = s.m[d] + s.reach[d] * y[d]  # eq. 40
                outside |= (raw[d] < gate.lo[d]) | (raw[d] > gate.hi[d])
            if not outside:
                break
        clip_to_box(gate, raw, point)
        s.f[k] = evaluate(gate, kind, point)
        copy(point, s.x[k], n)
        note(gate, sigma=sigma, drawn_step=y, lo=gate.lo, hi=gate.hi, raw=raw)
        record(gate, kind, k, s.m, point, math.nan, s.f[k], True)
        s.clipped[k] = outside
        if outside:  # learn from the step that was taken
            for d in range(n):
                if point[d] != raw[d]:
                    y[d] = (point[d] - s.m[d]) / s.reach[d]
            for i in range(n):
                along[i] = dot(s.B[i], y) / s.D[i]
            combine(along, s.B, z)


@kernel
def _follow_paths(s: Strategy, generation: float) -> tuple[float, bool]:
    """Returns the factor on σ, and h_σ."""
    r, n = s.rates, len(s.m)
    scale(s.p_sigma, 1.0 - r.c_sigma)
    add_multiple(s.p_sigma, math.sqrt(r.c_sigma * (2.0 - r.c_sigma) * r.mu_eff), s.z_w)  # eq. 43
    length = math.sqrt(dot(s.p_sigma, s.p_sigma)) / r.chi
    h_sigma = length / math.sqrt(1.0 - (1.0 - r.c_sigma) ** (2.0 * generation)) < 1.4 + 2.0 / (n + 1)
    scale(s.p_c, 1.0 - r.c_c)
    add_multiple(s.p_c, h_sigma * math.sqrt(r.c_c * (2.0 - r.c_c) * r.mu_eff), s.y_w)  # eq. 45
    return math.exp(r.c_sigma / r.d_sigma * (length - 1.0)), h_sigma  # eq. 44


@kernel
def _adapt_covariance(gate: Record, s: Strategy, h_sigma: bool) -> None:
    r, n, size = s.rates, gate.dim, len(s.f)
    weights, factors, rank_mu = s.shares[0], s.shares[1], s.spare[0]
    total = 0.0
    for place in range(size):
        k, is_bad = s.order[place], place >= r.mu
        weight = 0.0 if is_bad and s.clipped[k] else s.weights[place]
        weights[k] = weight * n / dot(s.z[k], s.z[k]) if weight < 0.0 else weight  # eq. 46
        total += weight
    kept = 1.0 + r.c_1 * (1 - h_sigma) * r.c_c * (2.0 - r.c_c) - r.c_1 - r.c_mu * total
    for i in range(n):
        heed_cancel(gate, i, size * n)
        for k in range(size):
            factors[k] = weights[k] * s.y[k, i]
        combine(factors, s.y, rank_mu[i:])
        for j in range(i, n):
            s.C[i, j] = s.C[j, i] = kept * s.C[i, j] + r.c_1 * s.p_c[i] * s.p_c[j] + r.c_mu * rank_mu[j]  # eq. 47


@kernel
def _take_root(gate: Record, s: Strategy) -> float:
    """From the eigenvalues in D. Returns the longest axis over the shortest, or NaN if C has broken down."""
    n, factors = gate.dim, s.spare[0]
    shortest, longest = math.inf, 0.0
    for i in range(n):
        if not s.D[i] > 0.0:
            return math.nan
        s.D[i] = math.sqrt(s.D[i])
        shortest, longest = min(shortest, s.D[i]), max(longest, s.D[i])
    for i in range(n):
        heed_cancel(gate, i, n * n)
        for k in range(n):
            factors[k] = s.D[k] * s.B[k, i]
        combine(factors, s.B, s.root[i, i:])
        for j in range(i):
            s.root[i, j] = s.root[j, i]
    return longest / shortest


@kernel
def _is_level(s: Strategy, generation: int) -> bool:
    """TolFun of appendix B.3, after noting this generation's costs."""
    latest = s.recent[generation % len(s.recent)]
    latest[0], latest[1] = s.f[s.order[0]], s.f[s.order[-1]]
    if generation <= len(s.recent):
        return False
    best, worst = math.inf, -math.inf
    for costs in s.recent:
        best, worst = min(best, costs[0]), max(worst, costs[1])
        if worst - best >= TOL_FUN:  # not so for equal infinities
            return False
    return True


@kernel
def _is_spent(gate: Record, s: Strategy, p: Record) -> bool:
    """The tests of appendix B.3 on the Gaussian itself. In shares, so that a very narrow coordinate ends nothing."""
    axis = int(p.generation) % gate.dim
    tiny, axis_is_idle = True, True
    for d in range(gate.dim):
        deviation = math.sqrt(s.C[d, d])
        m = (s.m[d] - gate.lo[d]) / gate.width[d] - 0.5 if gate.width[d] > 0.0 else 0.0
        if not p.step * s.D[d] <= TOL_X_UP or m + 0.2 * p.step * deviation == m:  # the latter is NoEffectCoord
            return True
        tiny &= p.step * max(deviation, abs(s.p_c[d])) < TOL_X * p.sigma
        axis_is_idle &= m + 0.1 * p.step * s.D[axis] * s.B[axis, d] == m  # NoEffectAxis
    return tiny or axis_is_idle or not p.elongation**2 <= MAX_CONDITION


@kernel
def _select(s: Strategy) -> None:
    rank(s.f, s.order)
    for place in range(len(s.f)):
        s.shares[0, s.order[place]] = s.weights[place] if place < s.rates.mu else 0.0
    combine(s.shares[0], s.y, s.y_w)  # eq. 41
    combine(s.shares[0], s.z, s.z_w)


@kernel
def _move_centre(gate: Record, s: Strategy, sigma: float) -> None:
    raw, moved = s.spare[0], s.spare[1]
    for d in range(gate.dim):
        raw[d] = s.m[d] + s.reach[d] * s.y_w[d]  # eq. 42
    clip_to_box(gate, raw, moved)  # only rounding can take a mean of samples outside
    note(gate, sigma=sigma, mean_step=s.y_w, lo=gate.lo, hi=gate.hi, raw=raw)
    record(gate, RECOMBINE, NOBODY, s.m, moved, math.nan, math.nan, True)
    copy(moved, s.m, gate.dim)


@entry
def advance(gate: Record, rng: Generator, s: Strategy, p: Record) -> None:
    """The steps are all called from here, since Numba optimises a kernel again in each caller above it."""
    if is_starting(gate):
        _try_starts(gate, s)
        _begin(gate, rng, s, p)
        _sample(gate, rng, s, p.step, np.int64(FIRST_SAMPLE))
    while next_iteration(gate):
        p.generation += 1.0
        _select(s)
        factor, h_sigma = _follow_paths(s, p.generation)
        sigma, p.step = p.step, p.step * factor
        _adapt_covariance(gate, s, h_sigma)
        if int(p.generation) % s.rates.gap == 0:
            found = decompose(gate, s.C, s.D, s.B, s.root, s.spare)
            p.elongation = _take_root(gate, s) if found else math.nan
        if _is_level(s, int(p.generation)) or _is_spent(gate, s, p):
            p.restarts += 1.0
            _begin(gate, rng, s, p)
        else:
            _move_centre(gate, s, sigma)
        _sample(gate, rng, s, p.step, np.int64(SAMPLE))


_OF_THE_CENTRE = {"effect": "none", "evaluated": False, "if_refused": ""}
SAMPLE_MOVE = MoveKind(
    SAMPLE,
    "Generation",
    "  Draw λ new samples from it",
    "Sample {agent} is drawn around the centre m, with y from N(0, C). Along x₍{j}₎:",
    (Equation("raw = origin + sigma * drawn_step * (hi - lo)", "normal draw"),),
    numbers=("sigma",),
    vectors=("drawn_step", "lo", "hi", "raw"),
    symbols={"origin": "m", "drawn_step": "y"},
    effect="always",
    if_kept="There f = {after}.",
)
RECOMBINE_MOVE = MoveKind(
    RECOMBINE,
    "Learning",
    "  Move the centre to a weighted mean of the better half",
    "The centre follows ȳ, a weighted mean of the better half's steps. Along x₍{j}₎:",
    (Equation("raw = origin + sigma * mean_step * (hi - lo)", "mean step"),),
    numbers=("sigma",),
    vectors=("mean_step", "lo", "hi", "raw"),
    symbols={"origin": "m", "raw": "m′", "mean_step": "ȳ"},
    if_kept="The size σ and the shape C learn from the same steps.",
).vary(**_OF_THE_CENTRE)

CMA_ES = Algorithm(
    key="cma-es",
    name="CMA evolution strategy",
    short="CMA-ES",
    settings=named.CMA_ES,
    family="Evolution",
    summary="Samples one Gaussian, and learns its centre, size and shape from the best samples.",
    source="Hansen and Ostermeier 2001, in the form of Hansen, The CMA Evolution Strategy: A Tutorial, 2016",
    parameters=(
        Real(
            "sigma",
            0.3,
            1e-6,
            10.0,
            "First step size, as a share of the box's width.",
            (0.01, 1.0),
            title="First step size",
            symbol="σ₍0₎",
        ),
        Integer(
            "population",
            0,
            0,
            10_000,
            "Samples a generation, at least 4. 0 takes 4 + 3·ln D.",
            (0, 200),
            title="Population",
            symbol="λ",
        ),
    ),
    pseudocode=(
        start_move("", "Centre a round Gaussian on a uniform point").vary(
            sentence="The Gaussian starts afresh, centred on a uniform point. Along x₍{j}₎:",
            symbols={"candidate": "m"},
            if_kept="The centre itself is not evaluated.",
            **_OF_THE_CENTRE,
        ),
        SAMPLE_MOVE.vary(code=FIRST_SAMPLE, phase="Start", line="Draw λ samples from it"),
        "Repeat, a generation at a time:",
        RECOMBINE_MOVE,
        "  Adapt the Gaussian's size and shape; start afresh if converged",
        SAMPLE_MOVE,
    ),
    readings=(
        "The constants are the tutorial's, with negative weights for the worse half. Lengths are shares of the box's "
        "width, so a round Gaussian has the box's proportions.",
        f"A sample outside the box is drawn again up to {MAX_REDRAWS} times, then clipped. The Gaussian learns from "
        "the clipped point, but gives it no negative weight: with one, it stalls short of an optimum in a corner.",
        "The search restarts from a uniform point, with the same λ, so the budget is spent. It does so when the costs "
        "of 10 + 30·D/λ generations lie within 1e-12, when the Gaussian has shrunk to 1e-12 of σ₍0₎ or is lost in "
        "rounding, when it is 10,000 boxes wide, or when the condition number of C passes 1e14.",
        "A step is B·D·Bᵀ·z, which has the distribution of the tutorial's B·D·z. C is decomposed every "
        "1/(2·D·(c₍1₎ + c₍μ₎)) generations, rounded down to at least 1: by default every second one in 30 dimensions.",
        "The map shows the Gaussian at one and two standard deviations, in the two coordinates shown.",
    ),
    agent="sample",
    gauges=(
        Gauge("step", "Step size σ", log=True),
        Gauge("elongation", "Longest axis over shortest", log=True),
        Gauge("restarts", "Restarts"),
    ),
    variables=("generation",),
    scene=lambda s, p, before: Scene(gaussian=Gaussian(s.m, s.reach, s.root)),
    allocate=_allocate,
    advance=advance,
    nanoseconds=(300.0, 30.0),
    demand=_demand,
)

"""What the galleries ask for: the algorithms in their families, the functions in their groups, and their pictures."""

import functools
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboard import subscripts
from dashboard.charts.style import colour_of
from swarmcore.algorithms import COMMON_ALGORITHMS, REGISTRY
from swarmcore.arrays import Floats
from swarmcore.engine.driver import Budget
from swarmcore.kernels.spaces import BOX
from swarmcore.plugins import FAMILY, OBJECTIVES
from swarmcore.problems.problem import Problem
from swarmcore.studies import names
from swarmcore.studies.catalogue import COMMON, FORMULA, entry_of, function_titles, kind_of
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.landscape.tiles import SMALLEST_SIDE, Landscape, Tile, shown_axes, values_at

SIDE, FORBIDDEN, UNDEFINED = 112, 254, 255
SECONDS_EACH, SLOWEST_EVALUATION = 0.15, 0.005


def families() -> list[dict[str, Any]]:
    """The common ones lead, both among the families and within each. Plugins come last, whatever their keys."""
    listed = (REGISTRY[key] for key in dict.fromkeys([*COMMON_ALGORITHMS, *REGISTRY]))
    grouped: dict[str, list[dict[str, Any]]] = {}
    for each in sorted(listed, key=lambda each: each.family == FAMILY):
        card = {"key": each.key, "short": each.short_name, "title": names.in_menu(each), "colour": colour_of(each.key)}
        common = each.key in COMMON_ALGORITHMS and each.family != FAMILY
        more = {"about": subscripts.as_letters(each.summary), "common": common, "space": each.space.key}
        grouped.setdefault(each.family, []).append(card | more)
    return [{"name": name, "algorithms": cards} for name, cards in grouped.items()]


class FunctionGroup(NamedTuple):
    """A group of functions, on the tab of its `family`. `word` and `family_word` choose all of either, if they can."""

    name: str
    family: str
    word: str = ""
    family_word: str = ""


def groups() -> list[dict[str, Any]]:
    grouped: dict[FunctionGroup, list[dict[str, str]]] = {}
    for key in dict.fromkeys([*COMMON, FORMULA, *OBJECTIVES, *function_titles()]):
        entry = entry_of(key)
        words = ("" if word in OBJECTIVES else word for word in entry.sets)
        card = {"key": key, "title": entry.title, "about": entry.hint} | ({"label": entry.label} if entry.label else {})
        grouped.setdefault(FunctionGroup(entry.group, kind_of(key).tab, *words), []).append(card)
    return [group._asdict() | {"functions": functions} for group, functions in grouped.items()]


def _hatching(tile: Tile, side: int) -> Any:
    """Stripes over what is forbidden, with its border and any equality's curve."""
    rows, columns = np.indices((side, side))
    places = np.linspace(0, tile.heights.shape[1] - 1, side).astype(int)
    worst = np.max([np.full(tile.heights.shape, -np.inf), *tile.limits.borders], axis=0)
    marks = (worst[::-1, places] > 0) & ((rows + columns) % 10 < 2)
    for distances in (worst, *tile.limits.curves):
        marks |= np.abs(distances[::-1, places]) < 1
    return marks


def _is_too_slow(problem: Problem, anchor: Floats) -> bool:
    """Whether even the coarsest grid would take too long. The constraints are computed at each point too."""
    if problem.is_predictable:
        return problem.nanoseconds * 1e-9 * SMALLEST_SIDE**2 > SECONDS_EACH
    started = time.perf_counter()
    if problem.native:  # Otherwise `values_at` asks the constraints itself.
        problem.violations(anchor[None])
    values_at(problem, anchor[None])
    return time.perf_counter() - started > SLOWEST_EVALUATION


def _shades(spec: ProblemSpec) -> Any:
    problem = RunSpec(spec, Config.of("random"), Budget(max_evals=1), 0).own_problem()
    anchor = (problem.lower + problem.upper) / 2 if problem.optimum_x is None else problem.optimum_x
    if _is_too_slow(problem, anchor):
        return None
    landscape = Landscape(problem, anchor, shown_axes(problem))
    tile = landscape.tile(landscape.box, SIDE, SECONDS_EACH)
    heights = tile.heights[::-1]
    if landscape.is_flat:
        curve = heights[0, np.linspace(0, heights.shape[1] - 1, SIDE).astype(int)]
        finite = curve[np.isfinite(curve)]
        heights = np.where(np.linspace(finite.max(), finite.min(), SIDE)[:, None] <= curve, 0.0, 1.0)
    shades = np.nan_to_num(heights.clip(0, 1) * (FORBIDDEN - 1), nan=UNDEFINED)
    return np.where(_hatching(tile, len(shades)), FORBIDDEN, shades)


@functools.lru_cache(maxsize=256)
def thumbnail(spec: ProblemSpec) -> bytes | None:
    """A square of heights, top row first; in one dimension, the area under the curve. None if there is none."""
    try:
        shades = _shades(spec) if spec.space == BOX else None
    except Exception:  # choosing the function shows its error
        return None
    return None if shades is None else bytes(shades.astype(np.uint8).ravel())


def thumbnails(problems: Sequence[Mapping[str, Any]]) -> list[bytes | None]:
    """The first few, if they are slow to make. The browser asks again for the rest."""
    deadline, made = time.monotonic() + SECONDS_EACH, []
    for problem in problems[:50]:
        made.append(thumbnail(ProblemSpec.from_dict(problem)))
        if time.monotonic() > deadline:
            break
    return made

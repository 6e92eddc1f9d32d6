"""Where a search may go: bounds, whole-number and fixed coordinates, and start points."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, in_full, refuse
from swarmcore.kernels.gate import MAX_DIM

MAX_BOUND = 1e100
MAX_STARTS = 10_000
_AS_PAIRS = "If you meant (lower, upper), write list(zip(lower, upper))."

Flags = NDArray[np.bool_]


def as_floats(field: str, value: Any, allowed: str) -> Floats:
    try:
        if np.asarray(value).dtype.kind in "USbc":
            raise ValueError
        return np.array(value.astype(float).filled(np.nan) if np.ma.is_masked(value) else value, float, order="C")
    except (TypeError, ValueError, OverflowError):
        raise refuse(field, value, allowed) from None


def is_scipy_bounds(thing: object) -> bool:
    """Whether it has SciPy's `lb` and `ub`. This avoids importing SciPy, which is slow."""
    return hasattr(thing, "lb") and hasattr(thing, "ub")


def _pairs_of(bounds: Any, dim: int | None, allowed: str) -> Floats:
    if not is_scipy_bounds(bounds):
        return as_floats("bounds", bounds, allowed)
    box = np.column_stack(np.broadcast_arrays(*(as_floats("bounds", each, allowed) for each in (bounds.lb, bounds.ub))))
    return box[0] if len(box) == 1 and dim is not None else box


def as_box(bounds: Any, dim: int | None = None) -> Floats:
    """Bounds as rows of (low, high). Where `dim` is known, one pair stands for every coordinate."""
    allowed = "a (low, high) pair for each coordinate" if dim is None else f"one (low, high) pair, or {dim} of them"
    box = _pairs_of(bounds, dim, allowed)
    if dim is not None and box.shape == (2,):
        box = np.tile(box, (dim, 1))
    could_be_corners = box.ndim == 2 and len(box) == 2 and bool((box[0] < box[1]).all()) and not is_scipy_bounds(bounds)
    if box.ndim == 2 and len(box) == 2 and box.shape[1] != 2:
        raise InputError(f"bounds is two rows of {box.shape[1]}, but must be {allowed}. {_AS_PAIRS}", "bounds")
    if box.ndim != 2 or box.shape[1] != 2 or (dim is not None and len(box) != dim):
        raise refuse("bounds", bounds, allowed)
    if not 1 <= len(box) <= MAX_DIM:
        raise InputError(f"bounds has {len(box):,} pairs, but the dimension must be from 1 to {MAX_DIM:,}.", "bounds")
    hint, fixed = f" {_AS_PAIRS}" if could_be_corners else "", box[:, 0] == box[:, 1]
    is_sound = (np.abs(box) <= MAX_BOUND).all(axis=1) & (box[:, 0] <= box[:, 1])
    if not is_sound.all():
        d = is_sound.argmin()
        raise InputError(
            f"bounds of coordinate {d + 1} are ({in_full(box[d, 0])}, {in_full(box[d, 1])}), "
            f"but low must not be above high, and both must be finite and within ±{MAX_BOUND:g}.{hint}",
            "bounds",
        )
    if fixed.all():
        raise InputError(f"bounds have low = high everywhere, which leaves nothing to search.{hint}", "bounds")
    two_lists = isinstance(bounds, list) and not isinstance(bounds[0], tuple)
    if could_be_corners and (isinstance(bounds, tuple) or (two_lists and fixed.any())):
        shown = " × ".join(f"[{in_full(low)}, {in_full(high)}]" for low, high in box)
        warnings.warn(f"bounds is read as a pair for each coordinate: the box {shown}.{hint}", stacklevel=3)
    return box


def as_integrality(integrality: Any, dim: int) -> Flags:
    """One flag stands for every coordinate. As in SciPy, 0 and 1 will do."""
    allowed = f"true or false for each of the {dim} coordinates"
    try:
        flags = np.atleast_1d(False if integrality is None else integrality)
    except ValueError:
        raise refuse("integrality", integrality, allowed) from None
    if flags.dtype.kind not in "biuf" or flags.shape not in ((1,), (dim,)) or not np.isin(flags, (0, 1)).all():
        raise refuse("integrality", integrality, allowed)
    return np.broadcast_to(flags.astype(bool), dim).copy()


def search_box(box: Floats, whole: Flags) -> Floats:
    """A whole number's range reaches half a step past its ends, so that rounding gives each value an equal share."""
    first, last = np.ceil(box[:, 0]), np.floor(box[:, 1])
    if (is_empty := whole & (first > last)).any():
        d = is_empty.argmax()
        raise InputError(
            f"integrality asks for a whole number in coordinate {d + 1}, "
            f"but there is none between its bounds, {in_full(box[d, 0])} and {in_full(box[d, 1])}.",
            "integrality",
        )
    low = np.minimum(first, np.nextafter(first - 0.5, np.inf))
    high = np.maximum(last, np.nextafter(last + 0.5, -np.inf))
    wide = np.where(first < last, [low, high], [first, last]).T
    return np.ascontiguousarray(np.where(whole[:, None], wide, box))


def as_rows(x0: Any, dim: int) -> Floats:
    """A start point or rows of them. In one dimension a flat list is several points."""
    if x0 is None:
        return np.empty((0, dim))
    allowed = f"a point of {dim} numbers, or up to {MAX_STARTS:,} rows of them"
    given = as_floats("x0", x0, allowed)
    points = given.reshape(-1, 1) if dim == 1 and given.ndim < 2 else np.atleast_2d(given)
    if points.ndim != 2 or points.shape[1] != dim or not 1 <= len(points) <= MAX_STARTS:
        raise refuse("x0", x0, allowed)
    if not np.isfinite(points).all():
        raise refuse("x0", x0, "made of finite numbers")
    return points


def as_starts(x0: Any, box: Floats, whole: Flags) -> Floats:
    """Rows within the bounds, with whole numbers rounded."""
    points = as_rows(x0, len(box))
    if x0 is None:
        return points
    if len(outside := np.argwhere((points < box[:, 0]) | (points > box[:, 1]))):
        row, d = outside[0]
        place = f"coordinate {d + 1} of point {row + 1}" if len(points) > 1 else f"coordinate {d + 1}"
        value, low, high = map(in_full, (points[row, d], *box[d]))
        raise InputError(f"x0 has {value} in {place}, which is outside its bounds, {low} to {high}.", "x0")
    return np.where(whole, np.rint(points).clip(np.ceil(box[:, 0]), np.floor(box[:, 1])) + 0.0, points)

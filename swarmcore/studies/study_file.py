"""A study as one versioned JSON file."""

import contextlib
import json
import math
from collections.abc import Iterator
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.convergence import Goal
from swarmcore.engine.driver import MAX_BUDGET, Budget
from swarmcore.errors import InputError, check_version, real_number, true_or_false, whole_number
from swarmcore.files.disk import read_bytes, write_atomically
from swarmcore.files.text import check_size, decode
from swarmcore.studies.points import Place, Points
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunRecord
from swarmcore.studies.spec import MAX_RUNS, StudySpec, as_in_version_1
from swarmcore.studies.study import Study, as_study

FORMAT, VERSION = "swarmlab-study", 3
MAX_MEGABYTES = 1000  # more than the largest study that is allowed can fill


def as_plain(values: Floats) -> Any:
    """JSON has no infinity, so it goes as text."""
    if np.isfinite(values).all():
        return values.tolist()
    return [as_plain(row) for row in values] if values.ndim else str(values)


def _points_to_save(study: Study) -> list[dict[str, Any]]:
    """Those that the spec alone cannot give again, because their problem is in Python."""
    saved = []
    for problem, (variables, constraints, slacks) in study._points.items():
        rows = [as_plain(slacks[place]) for place in sorted(study.records) if place in slacks]
        saved.append({"problem": problem, "variables": variables, "constraints": constraints, "slacks": rows})
    return saved


def _optional_fields() -> dict[str, Any]:
    """The fields that a run may lack, with their defaults. A file has only those that differ from the default."""
    return {each.name: each.default for each in fields(RunRecord) if each.default is not MISSING}


def study_to_bytes(study: Study) -> bytes:
    optional = _optional_fields()
    runs = [
        {
            "place": place,
            "best_f": as_plain(np.array(record.best_f)),
            "counts": [record.evaluations, record.iterations, record.bad_points],
            "best_x": as_plain(record.best_x),
            "history": as_plain(record.history),
        }
        | ({"optimum": study.zeros[place[1:]]} if place[1:] in study.zeros else {})
        | {
            name: as_plain(np.asarray(getattr(record, name)))
            for name, default in optional.items()
            if not np.array_equal(getattr(record, name), default)
        }
        for place, record in sorted(study.records.items())
    ]
    head = {"format": FORMAT, "version": VERSION, "engine": study.engine, "spec": study.spec.as_dict()}
    whole = head | {"goals": [goal._asdict() for goal in study.goals], "runs": runs}
    if points := _points_to_save(study):
        whole["points"] = points
    if study._results is not None:
        whole["results"] = study._results
    return json.dumps(whole, separators=(",", ":"), allow_nan=False).encode()


def _is_plain(value: object) -> bool:
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, int | str)


def _config(entry: Any, version: int) -> Config:
    if not all(_is_plain(value) for value in entry["params"].values()):
        raise ValueError("a parameter is not a plain value")
    params = as_in_version_1(entry["algorithm"], entry["params"]) if version == 1 else entry["params"]
    return Config(str(entry["algorithm"]), tuple(params.items()), str(entry["label"]))


def _goal(entry: Any) -> Goal:
    optimum = None if entry["optimum"] is None else real_number("optimum", entry["optimum"])
    constrained = true_or_false("constrained", entry.get("constrained", False))
    leeway = real_number("leeway", entry.get("leeway", 0.0), 0.0, 1e308)
    maximize, measure = true_or_false("maximize", entry["maximize"]), str(entry.get("measure", "f"))
    return Goal(str(entry["label"]), optimum, maximize, constrained, leeway=leeway, measure=measure)


def _record(entry: Any, goal: Goal, dim: int) -> RunRecord:
    evaluations, iterations, bad_points = (whole_number("count", each, 0, MAX_BUDGET) for each in entry["counts"])
    best_f, history = float(entry["best_f"]), np.array(entry["history"], dtype=float).reshape(-1, 3)
    if math.isnan(best_f) or np.isnan(history).any() or not np.isfinite(history[:, :2]).all():
        raise ValueError("a result is not a number")
    if (np.diff(history[:, 0], prepend=0) <= 0).any():
        raise ValueError("a curve is out of order")
    best_x, violation = np.array(entry["best_x"], dtype=float), float(entry.get("violation", 0.0))
    if best_x.shape != (dim,):
        raise ValueError("a best point does not fit its problem")
    if violation and not (violation > 0 and goal.constrained and goal.costs(best_f) == math.inf and not len(history)):
        raise ValueError("a violation does not fit its run")
    optional: dict[str, Any] = {name: np.array(entry[name], float)[()] for name in _optional_fields() if name in entry}
    return RunRecord(best_f, evaluations, iterations, bad_points, best_x, history, **optional)


def _points(entry: Any, spec: StudySpec, places: list[Place]) -> tuple[int, Points]:
    problem = whole_number("problem", entry["problem"], 0, len(spec.problems) - 1)
    variables, constraints = (tuple(dict.fromkeys(map(str, entry[name]))) for name in ("variables", "constraints"))
    if len(variables) != spec.problems[problem].dim:
        raise ValueError("the names of the variables do not fit their problem")
    own = [place for place in places if place[1] == problem and constraints]
    rows = np.array(entry["slacks"], dtype=float).reshape(len(own), len(constraints))
    return problem, Points(variables, constraints, dict(zip(own, rows, strict=True)))


def _study(whole: Any) -> Study:
    given = whole["spec"]
    spec = StudySpec(
        tuple(_config(entry, whole["version"]) for entry in given["algorithms"]),
        tuple(map(ProblemSpec.from_dict, given["problems"])),
        given["runs"],
        Budget(**{each.name: given[each.name] for each in fields(Budget) if each.name in given}),
        given["seed"],
        given.get("name", ""),
        given.get("instances", ()),
    )
    if len(whole["goals"]) != len(spec.problems) or spec.size > MAX_RUNS:
        raise ValueError("its parts do not fit together")
    goals = tuple(map(_goal, whole["goals"]))
    records, zeros, limits = {}, {}, (len(spec.configs), len(spec.problems), spec.runs)
    for entry in whole["runs"]:
        c, p, n = (whole_number("place", each, 0, end - 1) for each, end in zip(entry["place"], limits, strict=True))
        records[c, p, n] = _record(entry, goals[p], spec.problems[p].dim)
        if "optimum" in entry:
            zeros[p, n] = real_number("optimum", entry["optimum"])
    points = dict(_points(entry, spec, sorted(records)) for entry in whole.get("points", ()))
    return Study(spec, goals, records, int(whole["engine"]), zeros, points, whole.get("results"))


@contextlib.contextmanager
def naming_the_damage() -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"This study file is damaged: {cause}.", "file") from None


def study_from_bytes(data: bytes) -> Study:
    check_size(len(data), MAX_MEGABYTES)
    try:
        whole = json.loads(decode(data).text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not a study file, or it was cut short: {error}", "file") from None
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError(f"This is not a study file: it lacks the mark {FORMAT!r}.", "file")
    check_version("study file", whole.get("version"), VERSION)
    with naming_the_damage():
        return _study(whole)


def save_study(study: Study, path: str | Path) -> None:
    """Write a study to one JSON file, which `load_study`, the dashboard and `swarmcore report` open.

    Args:
        study: What `run_study` or `load_study` returns.
        path: The file to write. An existing file is replaced only once the new one is complete.

    Examples:
        >>> import swarmcore as sc
        >>> study = sc.run_study({"algorithms": ["abc"], "problems": ["sphere"], "runs": 3, "max_evals": 200})
        >>> sc.save_study(study, "study.json")
        >>> sc.load_study("study.json").complete
        True
    """
    write_atomically(path, study_to_bytes(as_study(study)))


def load_study(path: str | Path) -> Study:
    """Read a study that this or an earlier version saved. It needs none of the study's plugins, and runs nothing.

    Args:
        path: A file from `save_study`, the dashboard or `swarmcore study`.

    Returns:
        The study, as `run_study` returns it. Results that were uploaded beside it are kept for `save_study`.

    Raises:
        InputError: The file is missing, damaged, or from a later version.

    Examples:
        >>> import swarmcore as sc
        >>> study = sc.run_study({"algorithms": ["abc"], "problems": ["sphere"], "runs": 3, "max_evals": 200})
        >>> sc.save_study(study, "study.json")
        >>> sc.load_study("study.json").table.equals(study.table)
        True
    """
    return study_from_bytes(read_bytes(path, MAX_MEGABYTES))

"""Results from outside, inside a study file. They are kept as they were read, so no later reader can change them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import real_number, true_or_false, whole_number
from swarmcore.problems.suites import SUITE_FUNCTIONS
from swarmcore.results.finals import Logged, Results
from swarmcore.studies.study import Study
from swarmcore.studies.study_file import as_plain, naming_the_damage

_FLAGS = ("are_errors", "maximize", "assumed")


def _written(runs: Mapping[str, Any]) -> dict[str, Any]:
    return {label: [as_plain(np.array(each, float)) for each in values] for label, values in runs.items()}


def with_results(study: Study, theirs: Results) -> Study:
    """The study, whose file will hold these results in place of any that it had."""
    functions = []
    for place, finals in theirs.finals.items():
        entry: dict[str, Any] = {"name": place[0], "dim": place[1], "finals": _written(finals)}
        if place in theirs.violations:
            entry["violations"] = _written(theirs.violations[place])
        if log := theirs.logged.get(place):
            entry["log"] = log._asdict() | {"spent": _written(log.spent), "descents": _written(log.descents)}
        functions.append(entry)
    flags = {name: bool(getattr(theirs, name)) for name in _FLAGS}
    return replace(study, _results=flags | {"reading": theirs.reading, "notes": theirs.notes, "functions": functions})


def _numbers(given: Any, dimensions: int) -> Floats:
    numbers = np.array(given, dtype=float)
    if numbers.ndim != dimensions or not numbers.size or np.isnan(numbers).any():
        raise ValueError("an uploaded result is not a number")
    return numbers


def _runs(given: Any, finals: Any) -> dict[str, list[float]]:
    if any(len(values) != len(finals[label]) for label, values in given.items()):
        raise ValueError("the uploaded results do not fit together")
    return {label: _numbers(values, 1).tolist() for label, values in given.items()}


def _log(given: Any, finals: Any) -> Logged:
    if given["function"] not in ("", *SUITE_FUNCTIONS):
        raise ValueError("an uploaded log names an unknown function")
    descents = {label: [_numbers(run, 2).reshape(-1, 2) for run in runs] for label, runs in given["descents"].items()}
    target = None if given["target"] is None else real_number("target", given["target"])
    are_errors, maximize = (true_or_false(name, given[name]) for name in ("are_errors", "maximize"))
    return Logged(are_errors, maximize, target, _runs(given["spent"], finals), given["function"], descents)


def results_in(study: Study) -> Results | None:
    """The results that were saved with a study."""
    if (given := study._results) is None:
        return None
    finals, logged, violations = {}, {}, {}
    with naming_the_damage():
        for entry in given["functions"]:
            dim = str(whole_number("dim", int(entry["dim"]), 0, 10**18)) if entry["dim"] else ""
            place, runs = (str(entry["name"]), dim), entry["finals"]
            finals[place] = _runs(runs, runs)
            if "violations" in entry:
                violations[place] = _runs(entry["violations"], runs)
            if "log" in entry:
                logged[place] = _log(entry["log"], runs)
        if not finals or not all(finals.values()):
            raise ValueError("the uploaded results are empty")
        flags = {name: true_or_false(name, given[name]) for name in _FLAGS}
        notes, reading = list(map(str, given["notes"])), str(given["reading"])
    return Results(finals, notes=notes, reading=reading, logged=logged, violations=violations, **flags)

"""A study in IOHprofiler's format: a JSON index for each function, and a .dat file for each dimension."""

import io
import itertools
import json
import math
import re
import zipfile
from dataclasses import replace
from typing import Any

from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunRecord
from swarmcore.studies.spec import MAX_LABEL
from swarmcore.studies.study import Study

FORMAT_VERSION = "0.3.18"
SUITE = "swarmlab"
LARGEST = 1.7976931348623157e308  # the format has no infinity


def _file_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9=.-]+", "_", text).strip("._")[:40] or "unnamed"


def _finite(value: float) -> float:
    return max(-LARGEST, min(float(value), LARGEST))


def _rows(record: RunRecord, study: Study, problem: int) -> list[tuple[int, float]]:
    """From evaluation 1 to the last. Errors where the optimum is known, as IOHprofiler logs them."""
    goal = study.goals[problem]
    values = record.history[:, 2] if goal.maximize else goal.shown(record.history[:, 2])
    rows = [(int(count), _finite(value)) for count, value in zip(record.history[:, 0], values, strict=True)]
    worst = _finite(-math.inf if goal.maximize else math.inf)
    if not rows or rows[0][0] > 1:
        rows.insert(0, (1, worst))
    return rows if rows[-1][0] == record.evaluations else [*rows, (record.evaluations, rows[-1][1])]


def _judging(study: Study, config: int, problem: int) -> dict[str, Any]:
    """What the format has no place for, and we need in order to judge the runs alike when it is opened again."""
    goal, target = study.goals[problem], study.spec.budget.target
    optimum = None if goal.maximize else goal.optimum
    known = {"errors": optimum is not None, "target": None if target is None else _finite(target - (optimum or 0.0))}
    violations = [_finite(run.violation) for run in study.cell(config, problem)]
    return known | ({"violations": violations} if goal.constrained else {})


def _scenario(study: Study, config: int, problems: list[int], path: str) -> tuple[dict[str, Any], str]:
    """The problems differ at most in their instance."""
    runs, lines = [], []
    for problem in problems:
        for number, record in zip(study.finished(config, problem), study.cell(config, problem), strict=True):
            rows = _rows(record, study, problem)
            found = next(count for count, value in rows if value == rows[-1][1])
            best = {"evals": found, "y": rows[-1][1], "x": record.best_x.tolist()}
            instance = study.spec.problem_of(problem, number).instance or 1
            runs.append({"instance": instance, "evals": record.evaluations, "best": best})
            lines += ["evaluations raw_y", *(f"{count} {value!r}" for count, value in rows)]
    scenario = {"dimension": study.spec.problems[problems[0]].dim, "path": path, "runs": runs}
    return scenario | {SUITE: _judging(study, config, problems[0])}, "\n".join(lines) + "\n"


def _function_ids(functions: list[ProblemSpec]) -> list[int]:
    """A suite's functions keep their own numbers, and the others are counted from where they cannot clash."""
    counted = itertools.count(101 if any(function.in_suite for function in functions) else 1)
    return [function.in_suite.log_id if function.in_suite else next(counted) for function in functions]


def _function_name(problem: ProblemSpec) -> str:
    return problem.title + ("" if problem.placement == "published" else f", {PLACEMENTS[problem.placement]}")


def _function_names(functions: list[ProblemSpec]) -> list[str]:
    """Those that differ only in their box, say, are told apart by their numbers."""
    names = [_function_name(function) for function in functions]
    heads = [name[:MAX_LABEL] for name in names]
    numbered = zip(_function_ids(functions), names, strict=True)
    return [f"f{n} {name}" if heads.count(name[:MAX_LABEL]) > 1 else name for n, name in numbered]


def ioh_archive(study: Study) -> bytes:
    """A zip with one folder for each configuration, as IOHanalyzer and iohinspector read it."""
    functions: dict[ProblemSpec, dict[int, list[int]]] = {}
    for problem, index in {problem: index for index, problem in enumerate(study.spec.problems)}.items():
        functions.setdefault(replace(problem, dim=0, instance=None), {}).setdefault(problem.dim, []).append(index)
    buffer, ids, names = io.BytesIO(), _function_ids(list(functions)), _function_names(list(functions))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for c, config in enumerate(study.spec.configs):
            folder = f"{c + 1}_{_file_name(config.label)}"
            for number, name, (function, by_dim) in zip(ids, names, functions.items(), strict=True):
                stem, scenarios = f"f{number}_{_file_name(_function_name(function))}", []
                for dim, problems in by_dim.items():
                    if not any(study.finished(c, p) for p in problems):
                        continue
                    path = f"data_{stem}/IOHprofiler_f{number}_DIM{dim}.dat"
                    scenario, text = _scenario(study, c, problems, path)
                    scenarios.append(scenario)
                    archive.writestr(f"{folder}/{path}", text)
                index_file = {
                    "version": FORMAT_VERSION,
                    "suite": function.in_suite.suite.log_name if function.in_suite else SUITE,
                    "function_id": number,
                    "function_name": name,
                    "maximization": study.goals[problems[0]].maximize,
                    "algorithm": {"name": config.label, "info": json.dumps(config.values)},
                    "attributes": ["evaluations", "raw_y"],
                    "scenarios": scenarios,
                }
                if scenarios:
                    archive.writestr(f"{folder}/IOHprofiler_{stem}.json", json.dumps(index_file, indent=1))
    return buffer.getvalue()

"""Final results from another tool, as a long or a wide table, set beside ours."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from swarmcore.convergence import Goal
from swarmcore.errors import InputError
from swarmcore.files.tables import Table
from swarmcore.studies.spec import MAX_LABEL, MAX_PROBLEMS, check_label
from swarmcore.studies.study import Contest

_ALGORITHM = ("algorithm", "algorithm_name", "algo", "alg", "method", "optimizer", "optimiser", "solver", "label")
_FUNCTION = ("function", "function_name", "func", "problem", "benchmark")
_VALUE = ("best_f", "value", "result", "final", "best", "error", "fitness", "cost", "objective", "score", "f", "y")
_DIM = ("dim", "dimension", "d")
_COUNTERS = ("run", "seed", "trial", "repeat", "rep", "index", "id", "#", "no", "evaluations", "iterations", "time")
UNNAMED = "Your function"

Finals = dict[str, dict[str, list[float]]]
"""Values by function, then by algorithm."""


def _labels(table: Table, column: int) -> list[str]:
    texts = table.texts(column)
    if "" in texts:
        raise InputError(f"Row {table.rows[texts.index('')][0]} is empty in column {table.columns[column]!r}.", "file")
    # Our own CSV export guards text against spreadsheets with an apostrophe.
    return [check_label("label", re.sub(r"^'(?=[=+\-@])", "", text)[:MAX_LABEL]) for text in texts]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _functions(table: Table, column: int | None) -> list[str]:
    names = [UNNAMED] * len(table.rows) if column is None else _labels(table, column)
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(_folded(name), name) for name in names]
    for dim in table.find(_DIM)[:1]:
        if len(set(dims := _labels(table, dim))) > 1:
            return [f"{name}, {each}-D" for name, each in zip(names, dims, strict=True)]
    return names


def read_results(table: Table) -> Finals:
    """Long: a column of algorithm names and one of values. Wide: a column of values for each algorithm."""
    counters = set(table.find((*_COUNTERS, *_DIM)))
    if table.has_header and table.columns[0] == "column 1" and table.is_numeric(0):
        counters.add(0)  # a data frame's index
    algorithm, function = (next(iter(table.find(names)), None) for names in (_ALGORITHM, _FUNCTION))
    others = [i for i in range(len(table.columns)) if i not in {*counters, algorithm, function}]
    numeric = [i for i in others if table.is_numeric(i)]
    words = [i for i in others if i not in numeric and all(table.texts(i))]
    if algorithm is None and words and len(numeric) == 1:
        algorithm = words.pop(0)
    if function is None and words and not table.has_header:
        function = words[0]
    if not numeric:
        raise InputError("No column of results was found.", "file")
    finals: Finals = {}
    functions = _functions(table, function)
    if algorithm is None:
        names = [check_label("label", table.columns[i][:MAX_LABEL]) for i in numeric]
        if len(set(names)) < len(names):
            raise InputError("Two columns of results have the same name.", "file")
        columns = [
            ([name] * len(functions), table.numbers(i, True, True)) for name, i in zip(names, numeric, strict=True)
        ]
    else:
        named = [i for name in _VALUE for i in table.find([name])] or numeric
        if len(named) > 1 and named is numeric:
            listed = ", ".join(table.columns[i] for i in numeric)
            raise InputError(f"Which of these columns holds the results: {listed}? Name it 'value'.", "file")
        columns = [(_labels(table, algorithm), table.numbers(named[0], infinite=True))]
    for labels, values in columns:
        for name, label, value in zip(functions, labels, values.tolist(), strict=True):
            if not math.isnan(value):
                finals.setdefault(name, {}).setdefault(label, []).append(value)
    if len(finals) > MAX_PROBLEMS:
        raise InputError(f"This table has {len(finals):,} functions, and at most {MAX_PROBLEMS} are allowed.", "file")
    return finals


def merge(ours: Sequence[Contest], theirs: Finals, maximize: bool = False) -> list[Contest]:
    """Functions are matched by name. A table that names none joins a study of one function."""
    contests = {_folded(contest.goal.label): contest for contest in ours}
    taken = {label for contest in ours for label in contest.finals}
    for name, results in theirs.items():
        key = next(iter(contests)) if name == UNNAMED and len(ours) == 1 else _folded(name)
        goal, finals = contests.get(key, Contest(Goal(name, None, maximize), {}))
        added = {f"{label} (yours)" if label in taken else label: np.array(each) for label, each in results.items()}
        contests[key] = Contest(goal.checked_against(np.concatenate(list(added.values()))), finals | added)
    return list(contests.values())

"""The best points of a study's runs on one problem."""

import math
from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.problems.solution import Solution, numbered_names, slacks_of, variable_names
from swarmcore.studies.runs import RunRecord
from swarmcore.studies.spec import StudySpec

Place = tuple[int, int, int]
"""A run's configuration, problem and number."""


class Points(NamedTuple):
    """The names of the coordinates and of the constraints, and a row of `slacks` for each run."""

    variables: tuple[str, ...]
    constraints: tuple[str, ...]
    slacks: Mapping[Place, Floats]

    @classmethod
    def of(cls, study: StudySpec, index: int, all_records: Mapping[Place, RunRecord]) -> "Points":
        """Constraints in Python are left out: they may be slow or have a state, and a table must not run them."""
        spec, records = study.problems[index], {place: run for place, run in all_records.items() if place[1] == index}
        try:
            problem = None if spec.in_suite or not records else spec.build()
        except InputError:  # A saved study opens without its plugins.
            problem = None
        if problem is None:
            return cls(numbered_names(spec.dim), (), {})
        compiled = [each for each in problem.constraints if each.native]
        if not compiled:
            return cls(variable_names(problem), (), {})
        slacks = slacks_of(compiled, np.array([each.best_x for each in records.values()]), problem.tolerance)
        rows = np.column_stack(list(slacks.values()))
        return cls(variable_names(problem), tuple(slacks), dict(zip(records, rows, strict=True)))

    def columns(self, taken: Container[str]) -> list[str]:
        """The headers for `row`, none of which is `taken`."""
        variables = [f"{name} (variable)" if name in taken else name for name in self.variables]
        return [*variables, *(f"slack: {label}" for label in self.constraints)]

    def row(self, place: Place, record: RunRecord) -> Floats:
        """The coordinates and then the slacks; NaN if the run met only bad points."""
        row = np.concatenate([record.best_x, self.slacks.get(place, ())])
        return row if math.isfinite(record.violation or record.best_f) else np.full(len(row), np.nan)

    def solution(self, place: Place, record: RunRecord) -> Solution:
        """A run's best point, with every digit, since the problem is not at hand to tell how many matter."""
        point = dict(zip(self.variables, record.best_x.tolist(), strict=True))
        slacks = dict(zip(self.constraints, map(float, self.slacks.get(place, ())), strict=True))
        return Solution(point, record.best_f, record.violation, slacks)

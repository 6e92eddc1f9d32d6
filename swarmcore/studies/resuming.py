"""Finishing a study that was saved half done."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study


@dataclass(frozen=True, eq=False)
class Resumption:
    """`spec` and `tasks` raise InputError if the study cannot run here, as without one of its plugins."""

    saved: Study

    @cached_property
    def spec(self) -> StudySpec:
        """With the defaults of parameters that came after it was saved."""
        spec = self.saved.spec
        for problem in spec.problems:
            problem.build()
        return replace(spec, configs=tuple(each.with_values({}, each.label) for each in spec.configs))

    @property
    def why_afresh(self) -> str:
        """Why the saved runs cannot stand beside new ones, or nothing if they can."""
        if self.saved.engine != ENGINE_VERSION:
            return "Another version of the engine made the saved runs"
        if any(run.snapshots for run in self.spec.tasks.values()):
            return "A plugin's code may have changed since the runs were saved"
        return ""

    @cached_property
    def _kept(self) -> dict[str, Any]:
        records = {} if self.why_afresh else self.saved.records
        return {self.spec.tasks[place].key: record for place, record in records.items()}

    @property
    def tasks(self) -> list[RunSpec]:
        return [run for run in self.spec.tasks.values() if run.key not in self._kept]

    def study(self, results: Mapping[str, Any]) -> Study:
        """As far as the `results` of the tasks take it."""
        return replace(Study.collect(self.spec, {**results, **self._kept}), _results=self.saved._results)

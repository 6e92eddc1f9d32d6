"""Swarm optimisation: compiled algorithms, benchmarks, studies and statistics.

The names in `__all__` are the public interface. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from swarmcore.algorithms import ALGORITHMS, algorithms_for
from swarmcore.engine.minimize import minimize
from swarmcore.engine.run import Run, optimize
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Choice, Integer, Real, Switch
from swarmcore.plugins import register, register_objective
from swarmcore.problems.benchmarks import benchmark
from swarmcore.problems.formula_problem import formula
from swarmcore.problems.problem import Problem
from swarmcore.studies.running import run_study
from swarmcore.studies.study_file import load_study, save_study
from swarmcore.tuning.search import tune

if TYPE_CHECKING:
    from swarmcore import stats
    from swarmcore.analysis.compare import compare
    from swarmcore.analysis.confirmation import confirm
    from swarmcore.analysis.progress import success_table
    from swarmcore.analysis.sensitivity import sensitivity

__all__ = [
    "ALGORITHMS",
    "Choice",
    "InputError",
    "Integer",
    "Problem",
    "Real",
    "Run",
    "Switch",
    "algorithms_for",
    "benchmark",
    "compare",
    "confirm",
    "formula",
    "load_study",
    "minimize",
    "optimize",
    "register",
    "register_objective",
    "run_study",
    "save_study",
    "sensitivity",
    "stats",
    "success_table",
    "tune",
]
_ANALYSES = {"compare": "compare", "confirm": "confirmation", "sensitivity": "sensitivity", "success_table": "progress"}


def __getattr__(name: str) -> Any:
    """SciPy and pandas take a second to import, so what needs them is loaded on first use."""
    if name == "stats":
        return importlib.import_module("swarmcore.stats")
    if name in _ANALYSES:
        return getattr(importlib.import_module(f"swarmcore.analysis.{_ANALYSES[name]}"), name)
    raise AttributeError(f"module 'swarmcore' has no attribute {name!r}")

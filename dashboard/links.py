"""Links from a result to the page that shows it."""

from collections.abc import Sequence
from urllib.parse import urlencode

from swarmcore.engine.driver import Budget
from swarmcore.kernels.parameters import as_text
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunSpec

EXPLORE, COMPARE = "app_pages/explore.py", "app_pages/compare.py"


def _problem(problem: ProblemSpec) -> dict[str, str]:
    writers = {option.name: option.write for option in problem.kind.options}
    return {name: writers.get(name, as_text)(value) for name, value in problem.as_dict().items()}


def _budget(budget: Budget) -> dict[str, str]:
    limits = {"evals": budget.max_evals, "iters": budget.max_iters, "target": budget.target}
    limits |= {"stall": budget.stall, "seconds": budget.max_seconds}
    return {"evals": ""} | {key: as_text(value) for key, value in limits.items() if value is not None}


def explore(run: RunSpec) -> dict[str, str]:
    """The query that makes Explore repeat this very run."""
    return {
        "algorithm": run.config.algorithm,
        **{f"p.{name}": as_text(value) for name, value in run.config.params},
        **_problem(run.problem),
        **_budget(run.budget),
        "seed": str(run.seed),
    }


def explore_address(run: RunSpec) -> str:
    """Relative to any of the pages."""
    return f"explore?{urlencode(explore(run))}"


def race(runs: Sequence[RunSpec], labels: Sequence[str]) -> dict[str, str]:
    """The query that makes Compare race these runs, which differ only in their settings."""
    query = {"mode": "race", "count": str(len(runs))}
    for place, (run, label) in enumerate(zip(runs, labels, strict=True), 1):
        query |= {f"a{place}": run.config.algorithm, f"a{place}-label": label}
        query |= {f"a{place}.{name}": as_text(value) for name, value in run.config.params}
    return query | _problem(runs[0].problem) | _budget(runs[0].budget) | {"seed": str(runs[0].seed)}

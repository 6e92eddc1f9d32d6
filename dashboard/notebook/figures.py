"""Which of the dashboard's charts a result gets."""

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from dashboard.charts import comparison as charts
from dashboard.charts.style import Look, colour_of
from dashboard.notebook.sheet import as_one_figure
from dashboard.views import comparison
from dashboard.views.blocks import Block, Blocks, Chart, Text, finding
from dashboard.views.sensitivity import Swept
from dashboard.views.tuning import Tuned
from swarmcore import wording
from swarmcore.algorithms import REGISTRY
from swarmcore.analysis.compare import Comparison
from swarmcore.analysis.sensitivity import Sensitivity
from swarmcore.analysis.suite import Suite
from swarmcore.convergence import Band, Curves, Goal
from swarmcore.engine.run import Result
from swarmcore.errors import InputError
from swarmcore.studies.problem_spec import title_of
from swarmcore.studies.study import Study
from swarmcore.tuning.found import Found
from swarmcore.watching.recording import beaten_note

if TYPE_CHECKING:
    import plotly.graph_objects as go


def _run(result: Result) -> Blocks:
    if not result.evaluations:
        raise InputError("This run has not begun, so there is nothing to draw.", "result")
    key, problem, is_ours, optimum, maximize = result._origin
    label, title = REGISTRY[key].short_name if key in REGISTRY else key, title_of(problem, is_ours)
    spent = wording.count(result.evaluations, "evaluation")
    if not result.feasible:
        yield finding(f"{label} found no feasible point on {title} in {spent}.")
        yield Text(f"So there is no curve to draw. The least violation is {wording.number(result.violation)}.")
        return
    goal = Goal("", optimum, maximize, leeway=result._leeway, measure=result._measure).checked_against(result.best_f)
    moments, shown = result.curve.evaluations.to_numpy(), goal.shown(result.curve.best_f)
    alone = Curves(goal, {label: Band(moments, shown, shown, shown, shown)})
    figure = charts.convergence(alone, {label: Look(colour_of(key))}, mean=True)
    (curve,) = figure["data"]
    curve["showlegend"] = False
    curve["line"]["shape"] = "hv"  # every gain is there, and the best stands still between two
    if np.isfinite(shown).sum() == 1:
        curve["mode"] += "+markers"
    figure["layout"]["xaxis"]["rangemode"] = "tozero"
    yield finding(f"{label} reaches {goal.outcome(result.best_f)} on {title} in {spent}.")
    if goal.optimum != optimum:
        yield Text(beaten_note(goal))
    yield Chart("convergence", [figure])


def _study(study: Study) -> Blocks:
    if not study.records:
        raise InputError("No run has finished yet.", "study")
    if study.spec.name:
        yield finding(study.spec.name)
    if not study.complete:
        yield Text(f"So far: {len(study.records):,} of {study.spec.size:,} runs.")
    yield from comparison.targets_by_group(study) if Suite.of_study(study) else comparison.curves(study)


def _comparison(found: Comparison) -> Blocks:
    if found._study is None:
        raise InputError("plot needs the comparison of a study: write plot(compare(study)).", "result")
    compared = comparison.Compared(found._study, found._study.contests, suite=found.suite).named()
    yield from compared.verdict()
    if found.ranked and (found.suite or found.by_ranks):
        yield from compared.ranks()
    else:
        yield from comparison.boxes(found._study)


def _is_interaction(block: Block) -> bool:
    return isinstance(block, Chart) and block.name.startswith("interaction")


def _sensitivity(found: Sensitivity) -> Blocks:
    swept = Swept(found._study, found._log, in_report=True)
    yield from swept.verdict(found._study)
    if any(effect.grid for effect in found.effects):
        yield from itertools.takewhile(lambda block: not _is_interaction(block), swept.grids())
    else:
        yield from list(swept.means_chart()) or swept.distributions()


def _tuning(found: Found) -> Blocks:
    tuned = Tuned(found)
    yield from tuned.headline()
    yield from tuned.advice() if found.improved else ()
    for chart in (block for block in (*tuned.overview(), *tuned.reasons()) if isinstance(block, Chart)):
        for trace in (trace for figure in chart.figures for trace in figure["data"] if "customdata" in trace):
            trace["text"] = [each.rpartition("<br>")[0] for each in trace["text"]]  # here no click opens Explore
        yield chart


def _blocks(result: Any) -> Iterable[Block]:
    match result:
        case Result():
            return _run(result)
        case Study():
            return _study(result)
        case Comparison():
            return _comparison(result)
        case Sensitivity():
            return _sensitivity(result)
        case Found():
            return _tuning(result)
    hint = " Try its .result." if isinstance(getattr(result, "result", None), Result) else ""
    raise InputError(
        "plot takes what optimize, run_study, load_study, compare, sensitivity or tune returns, "
        f"but was given an object of type {type(result).__name__}.{hint}",
        "result",
    )


def plot(result: Result | Study | Comparison | Sensitivity | Found) -> "go.Figure":
    """Draws a result with the dashboard's charts, under the sentence that states its finding.

    | The result of | Is drawn as |
    | --- | --- |
    | `optimize` | The best so far, as log10 error where the optimum is known |
    | `run_study`, `load_study` | Median curves with quartiles; on a suite, the targets reached |
    | `compare(study)` | Each run's final result; mean ranks on a suite, or with one run a function |
    | `sensitivity(study)` | The analysis of means; for two parameters, a heat map |
    | `tune` | The trials, the checks, and which parameters and changes matter |

    Args:
        result: What one of those functions returned.

    Returns:
        A Plotly figure, which shows when it is the last thing in a cell.

    Examples:
        >>> import swarmcore as sc
        >>> from dashboard import plot
        >>> figure = plot(sc.optimize(sc.benchmark("sphere", 2), "pso", max_evals=200, seed=1))
        >>> int(figure.data[0].x[-1])
        200
    """
    return as_one_figure(_blocks(result))

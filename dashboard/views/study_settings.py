"""A study's settings in words, for one that no fields on the page describe."""

from collections.abc import Iterator
from typing import Any

from dashboard.views.blocks import Text, heading
from swarmcore import wording
from swarmcore.kernels.parameters import as_text
from swarmcore.studies import names
from swarmcore.studies.catalogue import FORMULA
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import ProblemSpec, titles_in_brief
from swarmcore.studies.spec import StudySpec

_LONGEST = 200
_OPTIONS = {
    "bounds": "bounds",
    "shift": "shift",
    "rotation": "rotation seed",
    "optimum_f": "best value",
    "optimum_x": "best point",
    "instance": "instance",
    "constraints": "subject to",
    "tolerance": "equalities within",
    "x0": "start",
}
_LIMITS = {
    "max_evals": "Evaluations",
    "max_iters": "Iterations",
    "target": "Stop at f",
    "stall": "Stall",
    "max_seconds": "Seconds",
}


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def _as_typed(value: Any) -> str:
    if not isinstance(value, tuple):
        return as_text(value)
    return _cut(("; " if isinstance(value[0], tuple | str) else ", ").join(map(_as_typed, value)))


def _details(problem: ProblemSpec) -> str:
    given, parts = problem.as_dict(), [f"dimension {problem.dim:,}"]
    if problem.maximize:
        parts.append("maximised")
    if "placement" in given:
        parts.append(f"optimum {PLACEMENTS.get(problem.placement, problem.placement)}")
    parts += [f"{title} {_as_typed(given[name])}" for name, title in _OPTIONS.items() if name in given]
    if whole := [f"x{d}" for d, is_whole in enumerate(problem.integrality, 1) if is_whole]:
        parts.append(_cut(f"whole numbers: {'all' if len(whole) == problem.dim else ', '.join(whole)}"))
    return " · ".join(parts)


def _functions(spec: StudySpec) -> Iterator[Text]:
    alike: dict[str, list[ProblemSpec]] = {}
    for problem in spec.problems:
        alike.setdefault(_details(problem), []).append(problem)
    for details, problems in alike.items():
        typed = [_cut(each.formula) for each in problems if each.function == FORMULA]
        titles = titles_in_brief([each for each in problems if each.function != FORMULA])
        yield Text(f"{wording.listing([*titles, *typed])} · {details}", "body")


def _algorithms(spec: StudySpec) -> Iterator[Text]:
    """With the values that are not the defaults, unless the label says them."""
    for config, label in zip(spec.configs, names.labels(spec.configs), strict=True):
        yield Text(label, "body")
        parts = [config.declared.short_name] if config.declared and config.declared.short_name not in label else []
        settings = (names.setting(config.algorithm, {name: value}) for name, value in config.changed.items())
        if parts := parts + [each for each in settings if each not in label]:
            yield Text(_cut(", ".join(parts)))


def study_settings(spec: StudySpec) -> Iterator[Text]:
    yield heading("Algorithms")
    yield from _algorithms(spec)
    yield heading("Functions")
    yield from _functions(spec)
    yield heading("Size")
    yield Text(f"Runs: {spec.runs:,}", "body")
    for name, title in _LIMITS.items():
        if (limit := getattr(spec.budget, name)) is not None:
            yield Text(f"{title}: {f'{limit:,}' if isinstance(limit, int) else as_text(limit)}", "body")
    if spec.instances:
        yield Text(f"Instances: {_as_typed(spec.instances)}", "body")
    yield Text(f"Seed: {spec.seed}", "body")

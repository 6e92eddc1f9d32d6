"""Reads and checks a lesson file."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dashboard.launch import LESSONS_SETTING
from dashboard.lessons.explanation import RELATIONS, Explanation, quoted
from swarmcore.algorithms import find_algorithm
from swarmcore.analysis.suite import is_suite
from swarmcore.errors import InputError, check_keys, check_version, real_number, refuse, unknown, whole_number
from swarmcore.files.disk import read_bytes
from swarmcore.files.text import MAX_TOML_MEGABYTES, read_toml
from swarmcore.kernels.parameters import Choice, Integer, Parameter, Real, Value, find
from swarmcore.studies.spec import StudySpec
from swarmcore.teaching.overtuning import default_of

VERSION = 3
SHOWS = ("player", "curves", "curves-by-iteration", "boxes", "anom", "anova", "stability", "chaos", "tuning", "targets")
MOST_EXPLANATIONS = 100
NOT_MARKED = "These runs cannot judge your prediction."
_TEXTS = ("key", "title", "question", "background")
_KEYS = ("version", *_TEXTS, "choices", "show")
_KEYS_BEFORE_VERSION_3 = ("explanation", "otherwise", "answer", "outcome")
GENERAL_CONTROLS: dict[str, Parameter] = {
    "seed": Integer("seed", 1, 0, 2**48, "Another seed gives other runs."),
    "runs": Integer("runs", 15, 2, 100, "Runs of each setting."),
    "dim": Integer("dim", 2, 2, 50, "How many coordinates the function has."),
    "max_evals": Integer("max_evals", 3000, 100, 200_000, "The budget of each run."),
    "growth": Real("growth", 1.0, 0.0, 1.0, "From a tame map, at 0, to the one that the papers use, at 1."),
    "tuning_runs": Integer("tuning_runs", 3, 1, 100, "The runs of each setting that pick the winner."),
}
TUNED_ON = "tuned_on"


@dataclass(frozen=True)
class Control:
    """A general control, or one that `sets` parameters of the study's first algorithm."""

    key: str
    label: str
    spec: Parameter
    sets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Lesson:
    """A checked lesson file. The student reads the first of the `explanations` whose condition holds."""

    version: int
    key: str
    title: str
    question: str
    background: str
    choices: list[str]
    explanations: list[Explanation]
    show: list[str]
    controls: list[Control]
    study: Mapping[str, Any] | None


def _list(field: str, value: Any, kind: type, least: int, most: int) -> Any:
    has_right_length = isinstance(value, list) and least <= len(value) <= most
    if not has_right_length or not all(isinstance(each, kind) for each in value):
        raise refuse(field, value, f"a list of {least} to {most} {'texts' if kind is str else 'entries'}")
    return value


def _control(given: Any, study: Mapping[str, Any] | None) -> Control:
    check_keys("control key", given, ("label", "sets", "range"), required=("label", "sets"))
    names = _list("sets", [given["sets"]] if isinstance(given["sets"], str) else given["sets"], str, 1, 10)
    spec: Parameter
    default: Value
    sets: tuple[str, ...]
    if names[0] == TUNED_ON and study is not None:
        functions = tuple(StudySpec.from_dict(study).problem_labels)
        spec = Choice(TUNED_ON, functions[0], functions, "The function on which the winner is picked.")
        default, sets = functions[0], ()
    elif names[0] in GENERAL_CONTROLS or study is None:
        spec = find(list(GENERAL_CONTROLS.values()), names[0])
        default, sets = (study or {}).get(names[0], spec.default), ()
    else:
        config = StudySpec.from_dict(study).configs[0]
        spec, *_ = [find(find_algorithm(config.algorithm).parameters, name) for name in names]
        default, sets = config.values[spec.name], tuple(names)
    changes: dict[str, Any] = {"default": spec.check(default)}
    if "range" in given:
        ends = [spec.check(end) for end in _list("range", given["range"], object, 2, 2)]
        if not isinstance(spec, Integer | Real) or not real_number("range", ends[0]) < real_number("range", ends[1]):
            raise refuse("range", given["range"], "a low and a higher number")
        changes["slider"] = tuple(ends)
    return Control(names[0], str(given["label"]), replace(spec, **changes), sets)


def _text(field: str, value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise refuse(field, value, "some text")
    return value.strip()


def _comparisons(field: str, given: Any) -> list[list[Any]]:
    comparisons: list[list[Any]] = _list(field, given, list, 1, 20)
    for each in comparisons:
        shapes = len(each) == 3 and all(map(isinstance, each, (str, str, str | int | float)))
        if not shapes or each[1] not in RELATIONS:
            raise refuse(field, each, 'a comparison such as ["median_1", "<", "median_2"]')
    return comparisons


def _explanation(given: Any, choices: int, is_last: bool) -> Explanation:
    check_keys("explanation key", given, ("when", "answer", "text"), required=("text",))
    if is_last and "when" in given:
        raise InputError("The last explanation is for all other cases, so it takes no 'when'.", "when")
    if not is_last and "when" not in given:
        raise InputError("Without a 'when' it would hide all those after it. Only the last has none.", "when")
    when, text = [] if is_last else _comparisons("when", given["when"]), _text("text", given["text"])
    if "answer" in given:
        return Explanation(when, text, whole_number("answer", given["answer"], 1, choices))
    return Explanation(when, f"{NOT_MARKED} {text}")


def _explanations(given: Mapping[str, Any], choices: int) -> list[Explanation]:
    if given["version"] < 3:
        outcome, answer = _comparisons("outcome", given["outcome"]), whole_number("answer", given["answer"], 1, choices)
        expected, otherwise = (_text(name, given[name]) for name in ("explanation", "otherwise"))
        return [Explanation(outcome, expected, answer), Explanation([], otherwise)]
    entries, explanations = _list("explanations", given["explanations"], dict, 1, MOST_EXPLANATIONS), []
    for number, entry in enumerate(entries, 1):
        try:
            explanations.append(_explanation(entry, choices, number == len(entries)))
        except InputError as error:
            raise InputError(f"Explanation {number}: {error}", error.field) from None
    return explanations


def _check_layout(given: Mapping[str, Any]) -> None:
    """Checks the version, and then the keys that this version has."""
    if "version" not in given:
        raise InputError("The lesson key 'version' is missing.", "version")
    version = given["version"]
    check_version("lesson", version, VERSION)
    if version < 3 and "explanations" in given:
        raise InputError("A lesson with [[explanations]] needs version = 3.", "version")
    if version >= 3 and (old := [key for key in _KEYS_BEFORE_VERSION_3 if key in given]):
        raise InputError(f"Version 3 has [[explanations]] in place of {old[0]!r}. Or set version = 2.", old[0])
    required = (*_KEYS, *(_KEYS_BEFORE_VERSION_3 if version < 3 else ["explanations"]))
    check_keys("lesson key", given, (*required, "controls", "study"), required)


def read_lesson(data: bytes) -> Lesson:
    given = read_toml(data, "lesson")
    _check_layout(given)
    texts = {name: _text(name, given[name]) for name in _TEXTS}
    study = given.get("study")
    if given["version"] == 1 and isinstance(study, dict):
        study = {"version": 1, **study}  # so that its runs are those that its author saw
    for name in _list("show", given["show"], str, 1, len(SHOWS)):
        if name not in SHOWS:
            raise unknown("show", name, SHOWS)
        if study is None and name != "chaos":
            raise InputError(f"Showing {name!r} needs a [study].", "study")
    if study is not None:
        spec = StudySpec.from_dict(study)
        spec.check_size()
        if "stability" in given["show"] and any("c1" not in config.values for config in spec.configs):
            raise InputError("Showing 'stability' needs particle swarms with inertia and pulls.", "show")
        if "targets" in given["show"] and not is_suite(problem.function for problem in spec.problems):
            raise InputError("Showing 'targets' needs three functions or more, all of one suite.", "show")
        if "tuning" in given["show"]:
            default_of(spec)
    choices = _list("choices", given["choices"], str, 2, 6)
    controls = [_control(each, study) for each in _list("controls", given.get("controls", []), dict, 0, 4)]
    if len({control.key for control in controls}) < len(controls):
        raise InputError("Two controls set the same thing.", "controls")
    if "tuning" not in given["show"] and any(control.key in (TUNED_ON, "tuning_runs") for control in controls):
        raise InputError("A control of the tuning needs 'tuning' in show.", "controls")
    keys = [control.key for control in controls]
    if given["version"] >= 3 and (strange := [name for name in quoted(texts["question"]) if name not in keys]):
        raise unknown("control in the question", strange[0], keys)
    return Lesson(
        version=given["version"],
        **texts,
        choices=choices,
        explanations=_explanations(given, len(choices)),
        show=given["show"],
        controls=controls,
        study=study,
    )


def _by_number(path: Path) -> str:
    """A sort key that puts 10 after 9."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name)


def all_lessons() -> tuple[dict[str, Lesson], list[str]]:
    """Our lessons and then the teacher's, and an error message for each file that cannot be used."""
    lessons, errors = {}, []
    folders = [Path(__file__).parent, *(Path(each) for each in [os.environ.get(LESSONS_SETTING)] if each)]
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"), key=_by_number)):
        try:
            lesson = read_lesson(read_bytes(path, MAX_TOML_MEGABYTES))
            if lesson.key in lessons:
                raise InputError(f"Another lesson has the key {lesson.key!r}.")
            lessons[lesson.key] = lesson
        except InputError as error:
            errors.append(f"{path.name}: {error}")
    return lessons, errors

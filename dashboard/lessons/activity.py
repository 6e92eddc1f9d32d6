"""A lesson at its controls' values: what to run, what to draw, and what to say of the result."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.charts import teaching as charts
from dashboard.charts.style import colour_of
from dashboard.lessons.explanation import check_facts, fill, first_that_holds, quoted
from dashboard.lessons.lesson import GENERAL_CONTROLS, TUNED_ON, Lesson
from dashboard.player.records import Playback, PlayerData
from dashboard.views import comparison
from dashboard.views.blocks import Block, Blocks, Chart, Text, finding
from dashboard.views.sensitivity import Swept
from swarmcore.analysis.sensitivity import Titles
from swarmcore.convergence import ITERATIONS
from swarmcore.engine.driver import Budget
from swarmcore.kernels.parameters import Choice
from swarmcore.studies import names
from swarmcore.studies.catalogue import CLASSIC
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study
from swarmcore.teaching import chaos, facts, overtuning, stability
from swarmcore.watching.recording import Recording

MOST_PANELS = 4
PLAYER = "lesson-player"
PREVIEW_BUDGET = Budget(max_evals=2000)
_OUTSIDE_THE_SPEC = ("growth", "tuning_runs", TUNED_ON)
_FACTS_WITH_NAMES = re.compile(r"label_\d+|finding|effect")


def _with_notes_joined(blocks: Iterable[Block]) -> Blocks:
    """Joins neighbouring notes, since a held slider can update texts only if their number stays the same."""
    for are_notes, group in itertools.groupby(blocks, lambda block: isinstance(block, Text) and block.role == "note"):
        if are_notes:
            yield Text(" ".join(note.words for note in group if isinstance(note, Text)))
        else:
            yield from group


@dataclass(frozen=True, eq=False)
class Activity:
    """A lesson with values for its controls.

    A `preview` is what the student sees before predicting: one run of the last setting, which gives nothing away.
    """

    lesson: Lesson
    values: Mapping[str, Any]
    preview: bool = False

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {control.key: self.values.get(control.key, control.spec.default) for control in self.lesson.controls}

    @cached_property
    def spec(self) -> StudySpec | None:
        if self.lesson.study is None:
            return None
        controls = self.lesson.controls
        general = {c.key: self.settings[c.key] for c in controls if not c.sets and c.key not in _OUTSIDE_THE_SPEC}
        spec = StudySpec.from_dict({**self.lesson.study, **general})
        first = spec.configs[0].with_values({name: self.settings[c.key] for c in controls for name in c.sets})
        # An automatic label is made again, so that it shows the control's value.
        configs = [replace(each, label="" if "=" in each.label else each.label) for each in spec.configs]
        configs[0] = replace(first, label=configs[0].label)
        return replace(spec, configs=tuple(configs), runs=spec.runs + self._tuning_runs)

    @property
    def _tuning_runs(self) -> int:
        """How many runs pick the winner. They come on top of the study's own runs, which are the fresh ones."""
        usual = GENERAL_CONTROLS["tuning_runs"].default
        return int(self.settings.get("tuning_runs", usual)) if "tuning" in self.lesson.show else 0

    def _tuning(self, study: Study) -> overtuning.Tuning:
        """The tuning on the chosen function. That is found by its place, since a control may change its label."""
        menus = [c.spec for c in self.lesson.controls if c.key == TUNED_ON and isinstance(c.spec, Choice)]
        problem = menus[0].options.index(self.settings[TUNED_ON]) if menus else 0
        return overtuning.tuning(study, problem, self._tuning_runs)

    @property
    def shown(self) -> list[str]:
        """The parts to show. The player comes first, since it needs the window's height."""
        if self.preview and self.spec:
            return ["player"]
        return sorted(dict.fromkeys(self.lesson.show), key=lambda name: name != "player")

    @property
    def watched(self) -> list[RunSpec]:
        """The runs that the player shows."""
        spec = self.spec
        if spec is None or "player" not in self.shown:
            return []
        if self.preview:
            run = spec.run(len(spec.configs) - 1, 0, 0)
            plain = run.problem.kind is CLASSIC and max(len(run.problem.bounds), len(run.problem.shift)) < 2
            plain |= bool(run.problem.in_suite and 2 in run.problem.in_suite.dims)
            plain &= not (run.problem.constraints or run.problem.integrality or run.problem.x0)
            return [replace(run, problem=replace(run.problem, dim=2), budget=PREVIEW_BUDGET) if plain else run]
        runs = [spec.run(c, p, 0) for p in range(len(spec.problems)) for c in range(len(spec.configs))]
        if len(spec.problems) > 1:
            labels = [f"{c.label}: {label}" for label in spec.problem_labels for c in names.shown_configs(spec.configs)]
            runs = [
                replace(run, config=replace(run.config, label=label)) for run, label in zip(runs, labels, strict=True)
            ]
        return runs[:MOST_PANELS]

    def facts(self, study: Study | None, recordings: Sequence[Recording]) -> facts.Facts:
        known: facts.Facts = {**self.settings, **facts.recording_facts(recordings)}
        if study:
            known |= facts.tuning_facts(self._tuning(study)) if self._tuning_runs else facts.study_facts(study)
        if "stability" in self.lesson.show and study:
            known |= facts.stability_facts(study.spec)
        if "chaos" in self.lesson.show:
            known |= facts.chaos_facts(self.settings.get("seed", 1), self.settings.get("growth", 1.0))
        return known

    @property
    def question(self) -> Text:
        """The question, with the present setting in it, since the prediction is judged for that."""
        lesson = self.lesson
        return finding(fill(lesson.question, self.settings) if lesson.version >= 3 else lesson.question)

    def explanation(self, guess: int, study: Study | None, recordings: Sequence[Recording]) -> Text:
        lesson, known = self.lesson, self.facts(study, recordings)
        if lesson.version >= 3:
            check_facts(lesson.explanations, known)
        chosen = first_that_holds(lesson.explanations, known)
        if study and any(map(_FACTS_WITH_NAMES.fullmatch, quoted(chosen.text))):
            known |= facts.study_facts(names.shown(study), Titles)
        text = fill(chosen.text, known)
        if not chosen.answer:
            return Text(text, "answer")
        if guess == chosen.answer:
            return Text(f"As you predicted. {text}", "answer")
        return Text(f"The runs say: “{lesson.choices[chosen.answer - 1]}”. {text}", "answer")

    def parts(self, guess: int, study: Study | None, playback: Playback | None) -> Iterator[Block | PlayerData]:
        """The page under the controls. `guess` is 0 until the student has predicted."""
        if guess:
            yield self.explanation(guess, study, playback.recordings if playback else ())
        for name in self.shown:
            if name == "player" and playback:
                yield PlayerData(playback, playback.record())
            else:
                yield from _with_notes_joined(self.charts(name, study))

    def _chaos(self) -> Blocks:
        drawn = [chaos.diagrams(chaotic_map, self.settings.get("growth", 1.0)) for chaotic_map in chaos.MAPS]
        if not self.preview:
            yield Chart("draws", [charts.densities(chaos.samplings(self.settings.get("seed", 1)))])
        yield Chart("maps", [*map(charts.bifurcation, drawn), *map(charts.cobweb, drawn)])

    def charts(self, name: str, study: Study | None) -> Blocks:
        if name == "chaos":
            yield from self._chaos()
        elif study and name == "stability":
            settings = {each.label: facts.inertia_and_pull(each) for each in names.shown_configs(study.spec.configs)}
            yield Chart("stability", [charts.stability(stability.stability_map(), settings)])
            yield Text(stability.METHOD)
        elif study and name == "tuning":
            colour = colour_of(study.spec.configs[0].algorithm)
            yield Chart("tuning", [charts.places(self._tuning(study), colour)])
            yield Text("A line is one setting, placed by its median run. The numbers are those medians.")
        elif study:
            views = {
                "curves": comparison.curves(study),
                "curves-by-iteration": comparison.curves(study, axis=ITERATIONS),
                "boxes": comparison.boxes(study),
                "targets": comparison.targets_by_group(study),
                "anom": Swept(study, log=True).means_chart(),
                "anova": Swept(study, log=True).variance(),
            }
            yield from (block.low(270) if isinstance(block, Chart) else block for block in views.get(name, ()))

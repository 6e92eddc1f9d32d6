"""The views of a comparison."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.charts import comparison as charts
from dashboard.charts.style import COLOURS, GREY, Figure, Look, Looks, looks
from dashboard.views.blocks import Block, Blocks, Chart, Table, Text, heading, headline
from swarmcore import wording
from swarmcore.analysis import progress
from swarmcore.analysis.compare import FEASIBLE_NOTE, MARKS_NOTE, Comparison, compare, values
from swarmcore.analysis.headline import SOLVED
from swarmcore.analysis.ranking import labels_of
from swarmcore.analysis.spread import spread
from swarmcore.analysis.suite import ALL, Suite, pages_of, running_times_note
from swarmcore.convergence import EVALUATIONS, shown_values
from swarmcore.studies import names
from swarmcore.studies.contest import Contest
from swarmcore.studies.study import Study, cautions

NEEDS_CURVES = Text("A table of final results has no curves. See the final results, tests and ranks.")
_MOST_DRAWN = 12
SUITE_FIRST = ("targets", "ranks")
"""The views that a study of a suite leads with. They show all functions at once."""
NEEDS_RUNS = Text("Pair tests need several runs of two algorithms on one function. A single value has no scatter.")


def study_headline(sentence: str, notes: Sequence[str], study: Study | None) -> Blocks:
    yield from headline(f"So far: {sentence}" if study and not study.complete else sentence, notes)
    yield from map(Text, cautions(names.shown_configs(study.spec.configs) if study else ()))


def places_by_page(study: Study | None, page: str | None) -> dict[str, list[int]]:
    """The places of the problems to chart: those on one of `pages_of`, or without a `page` on each in turn."""
    pages = pages_of(study.spec.problems) if study else {}
    if page in pages:
        return {"": pages[page]}
    return pages or {"": list(range(len(study.goals) if study else 0))}


def charts_by_page(name: str, study: Study, page: str | None, draw: Callable[[int], Figure | None]) -> Iterator[Block]:
    """A chart of each problem that `draw` has one for."""
    for number, (title, places) in enumerate(places_by_page(study, page).items(), 1):
        if figures := [figure for place in places if (figure := draw(place))]:
            if title:
                yield Text(title, "body")
            yield Chart(f"{name}-{number}", figures).low() if title else Chart(name, figures)


def on_page(table: Table, study: Study | None, page: str | None) -> Table:
    """Without the rows of the functions on other pages. Its downloads keep them."""
    places = [place for each in places_by_page(study, page).values() for place in each]
    hidden = [goal.label for place, goal in enumerate(study.goals if study else ()) if place not in places]
    return Table(table.name, table.frame[~table.frame["Function"].isin(hidden)], table.for_download)


def curves(study: Study, mean: bool = False, axis: int = EVALUATIONS, page: str | None = None) -> Blocks:
    study = names.shown(study)
    colours, name = looks(study.spec.configs), "convergence" if axis == EVALUATIONS else "convergence-by-iteration"
    constrained = {place: study.contest(place) for place, goal in enumerate(study.goals) if goal.constrained}
    unsolved = [place for place, contest in constrained.items() if contest.finals and contest.none_feasible]
    mixed = [place for place, contest in constrained.items() if not contest.all_feasible and place not in unsolved]

    def draw(place: int) -> Figure:
        if place in unsolved:
            return charts.boxes(spread(constrained[place]), colours)
        return charts.convergence(progress.curves(study, place, axis), colours, mean)

    def shares(place: int) -> Figure | None:
        title = study.goals[place].label
        return charts.feasibility(progress.feasible_shares(study, place), colours, title) if place in mixed else None

    yield from charts_by_page(name, study, page, draw)
    if len(unsolved) < len(study.goals):
        kind = "The median run, with a band from the lower to the upper quartile."
        kind = "The mean of the best so far, as the papers plot it." if mean else kind
        if len(unsolved) < len(constrained):
            enough = "all" if mean else "most"
            kind += f" Only feasible points count, so a line begins once {enough} of its runs have one."
        yield Text(kind)
    if unsolved:
        yield Text("Where no run found a feasible point there is no curve. A dot there is a run's least violation.")
    for block in charts_by_page("feasible", study, page, shares):
        yield block.low() if isinstance(block, Chart) else block


def distributions(
    contests: Sequence[Contest],
    colours: Looks,
    histograms: bool = True,
    study: Study | None = None,
    page: str | None = None,
) -> Blocks:
    """The `study`, whose contests come first, says whether they are too many to draw at once."""
    paged = study is not None and bool(pages_of(study.spec.problems))
    places = itertools.chain(*places_by_page(study, page).values()) if paged else range(len(contests))
    spreads = {place: spread(contests[place]) for place in places if contests[place].finals}
    figures = {place: charts.boxes(each, colours) for place, each in spreads.items()}
    if study and paged:
        yield from charts_by_page("final-results", study, page, figures.get)
    else:
        yield Chart("final-results", list(figures.values()))
    infinite = sum(each.infinite for each in spreads.values())
    left_out = (
        f" {wording.count(infinite, 'infinite result')} cannot be drawn, which may flatter a box." if infinite else ""
    )
    yield Text("A dot is one run's final result. A box holds the middle half, with a line at the median." + left_out)
    if any(not contest.all_feasible and not contest.none_feasible for contest in contests):
        yield Text("A run that found no feasible point has no result to draw, so a box of few runs flatters.")
    if any(contest.finals and contest.none_feasible for contest in contests):
        yield Text("Where no run found a feasible point, the dots are violations: none of them is a solution.")
    if any(contest.cut_off for contest in contests):
        yield Text("A run stops at the target, so beyond it a better value is luck. The tests go by evaluations there.")
    if histograms and spreads and (page or not paged):
        yield Chart("histogram", [charts.histogram(each, colours) for each in spreads.values()])


def boxes(study: Study, page: str | None = None) -> Blocks:
    study = names.shown(study)
    yield from distributions(study.contests, looks(study.spec.configs), False, study, page)


def ecdfs(suite: Suite, colours: Looks, overall: bool = True) -> Chart:
    several = len(suite.ecdfs) > 1
    drawn = {title: each for title, each in suite.ecdfs.items() if overall or title != ALL or not several}
    return Chart("ecdf", [charts.ecdf(each, colours, title if several else "") for title, each in drawn.items()])


def targets_by_group(study: Study) -> Blocks:
    study = names.shown(study)
    if suite := Suite.of_study(study):
        yield ecdfs(suite, looks(study.spec.configs), overall=False)
        yield Text("Each function has 51 targets, errors from 100 down to 1e-8. A curve is the share reached so far.")


def bad_points(study: Study) -> Blocks:
    if study.bad_points:
        counted = wording.count(study.bad_points, "bad point")
        yield Text(f"{counted} in all: the function was undefined or infinite there.")


@dataclass(frozen=True, eq=False)
class Compared:
    """`contests` may hold results from outside as well as the study's. `keyed` is the same under its keys."""

    study: Study | None
    contests: Sequence[Contest]
    mean: bool = False
    target: float | None = None
    """The error that counts as success. Without one it is 1e-8, and a suite's running times are to several."""
    keyed: "Compared | None" = None
    reading: str = ""
    """How the results from outside were read."""
    page: str | None = None
    """Of many functions, the ones to show."""
    suite: Suite | None = None

    def named(self) -> "Compared":
        """Under the labels that people read."""
        if self.study is None:
            return self
        study = names.shown(self.study, {label for contest in self.contests for label in contest.finals})
        new = {old.label: now.label for old, now in zip(self.study.spec.configs, study.spec.configs, strict=True)}
        contests, suite = [each.relabelled(new) for each in self.contests], self.suite and self.suite.relabelled(new)
        return replace(self, study=study, contests=contests, suite=suite, keyed=self)

    @property
    def _error(self) -> float:
        return SOLVED if self.target is None else self.target

    def _table(self, name: str, make: Callable[["Compared"], Any]) -> Table:
        return Table(name, make(self), lambda: make(self.keyed or self))

    def _successes(self) -> Any:
        return progress.success_table(self.study, self._error) if self.study else ()

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.suite or self.contests)

    @property
    def _rule(self) -> str:
        return f" {self.suite.rule}" if self.suite else ""

    @property
    def looks(self) -> Looks:
        """Algorithms from outside take turns at the colours that ours leave free."""
        ours = looks(self.study.spec.configs if self.study else ())
        free = [Look(colour) for colour in COLOURS.values() if Look(colour) not in ours.values()] or [Look(GREY)]
        theirs = [label for label in labels_of(self.contests) if label not in ours]
        return ours | dict(zip(theirs, itertools.cycle(free)))

    @property
    def _single(self) -> bool:
        """Whether a table, and no study, gave one value for each cell."""
        return not self.study and all(len(each) == 1 for contest in self.contests for each in contest.finals.values())

    def summary(self) -> Blocks:
        if self._single:
            yield self._table("values", lambda each: values(each.contests))
            return
        yield on_page(self._table("summary", lambda each: each.comparison.shown_summary), self.study, self.page)
        marks = f" {MARKS_NOTE}{self._rule}" if len(self.comparison.pairs) else ""
        yield Text(f"Errors {shown_values(self.comparison.measure)}.{marks}")
        if "Violation" in self.comparison.summary:
            yield Text(FEASIBLE_NOTE)
        if self.study:
            yield from bad_points(self.study)

    def convergence(self) -> Blocks:
        yield from curves(self.study, self.mean, page=self.page) if self.study else [NEEDS_CURVES]
        yield from self.summary()

    def finals(self) -> Blocks:
        if self.study:
            yield from distributions(self.contests, self.looks, study=self.study, page=self.page)
            return
        if not self._single:
            yield from distributions(self.contests[:_MOST_DRAWN], self.looks, histograms=len(self.contests) <= 3)
            if len(self.contests) > _MOST_DRAWN:
                yield Text(f"The charts are of the first {_MOST_DRAWN} of {len(self.contests)} functions.")
        yield from self.summary()

    def tests(self) -> Blocks:
        if not len(self.comparison.pairs):
            yield NEEDS_RUNS
            return
        findings = on_page(self._table("findings", lambda each: each.comparison.findings), self.study, self.page)
        if len(findings.frame) > _MOST_DRAWN:
            yield findings
        else:
            yield from (Text(f"{function}: {sentence}", "body") for function, sentence in findings.frame.to_numpy())
        yield on_page(self._table("pairwise-tests", lambda each: each.comparison.pairs), self.study, self.page)
        yield Text(
            "p is the chance of so large a difference between equals, Holm-corrected within each function but not "
            "across them. The verdict goes by the rank-sum test. A is the chance that a run of the first beats a run "
            f"of the second: 0.5 is a tie.{self._rule}"
        )

    def ranks(self) -> Blocks:
        ranked = self.comparison.ranked
        if ranked is None:
            yield Text("Ranks across functions need at least two algorithms with results on the same two functions.")
            return
        if not self.comparison.by_ranks:
            yield Text(ranked.aside, "body")
        yield Chart("critical-difference", [charts.critical_difference(ranked.test, self.looks)])
        yield Text(f"A bar joins those that cannot be told apart. {ranked.note}{self._rule}")
        yield self._table("ranks", lambda each: (each.comparison.ranked or ranked).table)

    def _suite_table(self, name: str, make: Callable[[Suite, "Compared"], Any]) -> Table:
        return self._table(name, lambda each: each.suite and make(each.suite, each))

    def _shares(self, suite: Suite) -> Any:
        return suite.table(self.comparison.ranking.ranks if self.comparison.ranking else None)

    def _suite_targets(self, suite: Suite) -> Blocks:
        yield ecdfs(suite, self.looks)
        yield Text(f"The ECDF of targets. {suite.method}")
        yield self._suite_table("targets", lambda suite, each: each._shares(suite))
        to = "" if self.target is None else f" to an error of {wording.number(self.target)}"
        yield Text(f"Expected running times{to}, in evaluations", "body")
        if self.target is None:
            yield self._suite_table("running-times", lambda suite, _: suite.ladder())
        else:
            yield self._suite_table("running-times", lambda suite, each: suite.running_times(each._error))
        yield Text(running_times_note(self.target))

    def targets(self) -> Blocks:
        if self.suite:
            yield from self._suite_targets(self.suite)
            return
        table = self._table("success", Compared._successes)
        if not self.study or not len(table.frame):
            yield Text("Targets need curves, and a function whose optimum is known.")
            return
        yield Chart("ecdf", [charts.ecdf(progress.ecdf(self.study), self.looks)]).low(300)
        yield Text(
            "The ECDF: the share of 51 target errors, from 100 down to 1e-8, reached over all runs and functions."
        )
        yield table
        feasible = " Only a feasible point reaches a target." if "Feasible" in table.frame else ""
        yield Text(
            f"Success is an error of at most {wording.number(self._error)}. Expected evaluations are all those spent, "
            f"failed runs included, for each success, and ∞ with none.{feasible}"
        )

    def verdict(self) -> Blocks:
        yield from study_headline(self.comparison.sentence, self.comparison.notes, self.study)
        if self.reading:
            yield Text(self.reading)

    def everything(self) -> Blocks:
        yield from self.verdict()
        keys = list(VIEWS) if self.study else ["finals", "ranks"] if self._single else ["finals", "tests", "ranks"]
        whole = replace(self, page=None) if self.page else self
        first = SUITE_FIRST if self.suite else ("ranks",) if self.comparison.by_ranks else ()
        for key in dict.fromkeys([*first, *keys]):
            title, view = VIEWS[key]
            yield heading(title)
            yield from view(whole)


VIEWS: dict[str, tuple[str, Callable[[Compared], Blocks]]] = {
    "curves": ("Convergence", Compared.convergence),
    "finals": ("Final results", Compared.finals),
    "tests": ("Tests", Compared.tests),
    "ranks": ("Ranks", Compared.ranks),
    "targets": ("Targets", Compared.targets),
}

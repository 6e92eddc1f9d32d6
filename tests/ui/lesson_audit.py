"""Holds what a lesson says against what it draws. The right values come from the charts and the runs alone."""

import functools
import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from dashboard.lessons.activity import Activity
from dashboard.lessons.explanation import quoted
from dashboard.lessons.lesson import NOT_MARKED
from dashboard.live.lesson_preview import LessonPreview
from dashboard.player.records import PlayerData
from dashboard.views.blocks import Chart, Table, Text
from swarmcore.engine.history import TARGETS
from swarmcore.studies.study import Study
from swarmcore.teaching.stability import BEHAVIOURS

NUMBER = r"−?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?"
RESULTS = {}


def cached(tasks):
    for task in tasks:
        if task.key not in RESULTS:
            RESULTS[task.key] = task.execute()
    return RESULTS


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def p_of(first, second):
    return 1.0 if np.array_equal(first, second) else stats.mannwhitneyu(first, second).pvalue


def leader(first, second, drawn):
    """1 or 2 for a significant lead that is also `drawn`, 3 for equal runs, and 0 if it is unclear."""
    if np.array_equal(first, second):
        return 3
    ahead = 1 if stats.mannwhitneyu(first, second).statistic < len(first) * len(second) / 2 else 2
    return ahead if p_of(first, second) < 0.05 and drawn[ahead - 1] < drawn[2 - ahead] else 0


class Page:
    """A lesson as it is sent to a browser while its controls are held at `values`."""

    def __init__(self, lesson, values, guess=1):
        self.lesson, self.guess = lesson, guess
        self.at = {control.key: control.spec.default for control in lesson.controls} | values
        held = {f"c.{key}": value for key, value in values.items()}
        self.parts = list(LessonPreview(Activity(lesson, {}), guess).parts_with(held, cached))
        self.question, self.text = (part.words for part in self.parts[:2])
        self.charts = {part.name: part.figures for part in self.parts if isinstance(part, Chart)}
        self.recordings = [
            recording for part in self.parts if isinstance(part, PlayerData) for recording in part.playback.recordings
        ]
        spec = Activity(lesson, values).spec
        self.study = spec and Study.collect(spec, RESULTS)

    @property
    def marked(self):
        """The choice that the text calls right, or 0."""
        if self.text.startswith(NOT_MARKED):
            return 0
        if self.text.startswith("As you predicted."):
            return self.guess
        return 1 + self.lesson.choices.index(re.match("The runs say: “(.*?)”", self.text)[1])

    def traces(self, chart, figure=0):
        return [each for each in self.charts[chart][figure]["data"] if each.get("showlegend")]

    def curve(self, setting, figure=0, chart="convergence"):
        trace, floors = self.traces(chart, figure)[setting], self.charts[chart][figure]["layout"].get("shapes", ())
        return trace["x"], np.where(trace["y"] <= (floors[0]["y0"] if floors else -np.inf), 0, 10.0 ** trace["y"])

    def end(self, setting, figure=0):
        return self.curve(setting, figure)[1][-1]

    def around(self, setting, moment, chart="convergence"):
        """The curve's values at the drawn points after and before a moment."""
        x, y = self.curve(setting, chart=chart)
        return y[min(np.searchsorted(x, moment), len(x) - 1)], y[max(np.searchsorted(x, moment, "right") - 1, 0)]

    def runs(self, setting, problem=0, evaluations=np.inf):
        """The error of each run, at its end or after so many evaluations."""
        values = [run.history[run.history[:, 0] <= evaluations][-1, 2] for run in self.study.cell(setting, problem)]
        return np.maximum(np.array(values) - self.study.goals[problem].optimum, 0)

    @property
    def winner(self):
        return leader(self.runs(0), self.runs(1), (self.end(0), self.end(1)))

    def stagnates(self, setting):
        x, y = self.curve(setting)
        return self.around(setting, x[-1] / 2)[0] < 1.1 * y[-1]

    def has_behaviour(self, kind):
        """Both the run in the player, and the cell of the map under the marker."""
        population = self.recordings[0].trace.frames[-1].after
        points, best = population.population[:, :2], population.best[:2]
        at_walls, spread = (abs(points) == 100).any(axis=1).mean(), np.median(abs(points - best).max(axis=1))
        played = "explodes" if at_walls > 0.25 else "converges" if spread < 0.2 else "oscillates"
        cells, *_, marker, _ = self.charts["stability"][0]["data"]
        cell = cells["z"][abs(cells["y"] - marker["y"][0]).argmin(), abs(cells["x"] - marker["x"][0]).argmin()]
        return played == kind == BEHAVIOURS[int(cell)]

    def edges(self, series):
        density = self.traces("draws")[series]["y"]
        return 100 * (density[:2].sum() + density[-2:].sum()) / density.sum()

    @property
    def anom(self):
        """Each level's mean and mark."""
        marks = [each for each in self.traces("anom") if each["mode"] == "markers"]
        return {x: (y, each["name"]) for each in marks for x, y in zip(each["x"], each["y"], strict=True)}

    def box(self, setting):
        return self.charts["final-results"][0]["data"][setting]["y"]

    @functools.cached_property
    def tuned(self):
        """For the default and the winner: their places and medians in the chart, and their runs in the last two."""
        *lines, default, winner = self.charts["tuning"][0]["data"]
        own, found = ["Sphere", "Rastrigin"].index(self.at["tuned_on"]), {}
        for role, trace in {"default": default, "winner": winner}.items():
            setting = next(
                place
                for place, line in enumerate(lines)
                if trace["name"].endswith(": " + line["hovertemplate"].partition("<extra>")[0])
            )
            runs = [self.runs(setting, problem)[:25] for problem in (own, 1 - own)]
            found[role] = {"places": trace["y"], "medians": list(map(number, trace["text"])), "runs": runs}
        return found

    def tuning_leader(self, where):
        winner, default = self.tuned["winner"], self.tuned["default"]
        places = winner["places"][where + 1], default["places"][where + 1]
        return leader(winner["runs"][where], default["runs"][where], places)

    def reached(self, setting, group):
        return 100 * self.traces("ecdf", group)[setting]["y"][-1]

    def missed(self, setting, group):
        return sum((self.runs(setting, f)[:, None] > TARGETS).sum(axis=1) for f in range(5 * group, 5 * group + 5))

    def group_leader(self, group):
        drawn = [-round(self.reached(setting, group)) for setting in (0, 1)]
        return leader(self.missed(0, group), self.missed(1, group), drawn) % 3


def _inertia(page):
    """A setting near a border may go unmarked, as long as some run or some cell beside it differs."""
    if not (-0.025 < page.at["w_max"] < 1.225 and 0.1 <= page.at["c1"] <= 4.1):
        return 0
    if page.marked:
        return next((place for place, kind in enumerate(BEHAVIOURS, 1) if page.has_behaviour(kind)), None)
    counts = map(int, re.search(r"converges in (\d+), oscillates in (\d+) and explodes in (\d+)", page.text).groups())
    cells = page.charts["stability"][0]["data"][0]
    near = cells["z"][abs(cells["y"] - page.at["c1"]) < 0.101][:, abs(cells["x"] - page.at["w_max"]) < 0.0251]
    return 0 if len({*np.flatnonzero(list(counts)), *near.ravel()}) > 1 else None


def _anova(page):
    boxes = [page.box(level) for level in range(4)]
    ahead = leader(boxes[3], boxes[0], (np.median(10 ** boxes[3]), np.median(10 ** boxes[0])))
    if ahead in (0, 3):
        return ahead
    by_means = 1 if page.anom[3][0] < page.anom[0][0] else 2
    return ahead if stats.kruskal(*boxes).pvalue < 0.05 and ahead == by_means else 0


def _after_a_tenth(page):
    return [page.runs(setting, evaluations=np.ceil(page.at["max_evals"] / 10)) for setting in (0, 1)]


def _neighbourhoods(page):
    early = _after_a_tenth(page)
    return {(1, 1): 1, (1, 2): 2, (2, 2): 3}.get((leader(*early, list(map(np.median, early))), page.winner), 0)


RIGHT_CHOICE = {
    "bee": lambda page: page.winner,
    "inertia": _inertia,
    "ants": lambda page: page.winner,
    "chaos": lambda page: 3 if min(page.edges(0), page.edges(1)) > page.edges(2) + 10 else 0,
    "plateau": lambda page: 3 if page.winner == 2 and 1e-14 > page.end(0) > 100 * page.end(1) else 0,
    "luck": lambda page: page.winner,
    "anova": _anova,
    "diagonal": lambda page: 3 if page.end(0, 0) < 1e-8 and page.end(0, 1) > 1 else 0,
    "overtuning": lambda page: [0, 1, 3, 2][page.tuning_leader(1)],
    "neighbourhoods": _neighbourhoods,
    "no-free-lunch": lambda page: {(1, 1): 1, (2, 2): 2, (1, 2): 3, (2, 1): 3}.get(
        (page.group_leader(0), page.group_leader(1)), 0
    ),
    "constraints": lambda page: [0, 2, 1, 3][page.winner],
}


def _median(page, setting):
    return page.end(setting) if "convergence" in page.charts else np.median(page.runs(setting))


def _early(page, setting):
    iteration = number(re.search(rf"At iteration ({NUMBER})", page.text)[1])
    # The chart begins at iteration 1.
    return page.around(setting, iteration, "convergence-by-iteration") if iteration else (0, np.inf)


def _round(page, role, part, where):
    return page.tuned[role][part][["own", "fresh", "elsewhere"].index(where)]


def _cobweb_values(page):
    """Far enough along the drawn map, the sequence visits this many values."""
    growth = 4 * max(page.traces("maps", 2)[1]["y"])
    path = [0.3]
    for _ in range(2000):
        path.append(growth * path[-1] * (1 - path[-1]))
    return 1 + (np.diff(np.sort(path[-64:])) > 1e-4).sum()


FIGURES = {
    r"median_(\d)": lambda page, c: _median(page, int(c) - 1),
    r"median_1_(\d)": lambda page, figure: page.end(0, int(figure) - 1),
    r"half_1": lambda page: page.around(0, page.curve(0)[0][-1] / 2),
    r"tenth_(\d)": lambda page, c: page.around(int(c) - 1, page.at["max_evals"] / 10),
    r"early_(\d)": lambda page, c: _early(page, int(c) - 1),
    r"best_2": lambda page: page.runs(1).min(),
    r"worst_2": lambda page: page.runs(1).max(),
    r"wins": lambda page: (page.box(0) < page.box(1)).sum(),
    r"losses": lambda page: (page.box(0) > page.box(1)).sum(),
    r"scouts_(\d)": lambda page, c: page.recordings[int(c) - 1].trace.frames[-1].gauges[0],
    r"runs": lambda page: len(page.runs(0)),
    r"p": lambda page: p_of(page.runs(0), page.runs(1)),
    r"p_tenth": lambda page: p_of(*_after_a_tenth(page)),
    r"p_4": lambda page: p_of(page.box(3), page.box(0)),
    r"kruskal_p": lambda page: stats.kruskal(*map(page.box, range(4))).pvalue,
    r"anova_f": lambda page: stats.f_oneway(*map(page.box, range(4))).statistic,
    r"mark_(\d)": lambda page, c: page.anom[int(c) - 1][1],
    r"edges_(\w+)": lambda page, name: page.edges(["logistic", "self_map", "uniform"].index(name)),
    r"growth_logistic": lambda page: 4 * max(page.traces("maps", 2)[1]["y"]),
    r"period_logistic": _cobweb_values,
    r"(winner|default)_(own|fresh|elsewhere)": lambda page, role, where: _round(page, role, "medians", where),
    r"(default_)?place_(\w+)": lambda page, role, where: _round(page, "default" if role else "winner", "places", where),
    r"(fresh|elsewhere)_p": lambda page, where: p_of(*(e["runs"][where != "fresh"] for e in page.tuned.values())),
    r"reached_(\d)_(\d)": lambda page, c, group: round(page.reached(int(c) - 1, int(group) - 1)),
    r"p_group_(\d)": lambda page, group: p_of(page.missed(0, int(group) - 1), page.missed(1, int(group) - 1)),
}
"""What each quoted fact must be, or the two values that it must lie between."""


def _on_the_diagonal(page):
    """Whether the best point of the moved run in the player has equal coordinates."""
    return np.ptp(page.recordings[1].trace.best_x) == 0


def _ring_is_more_diverse(page):
    first, ring = (np.median([frame.diversity for frame in recording.trace.frames]) for recording in page.recordings)
    return ring > first


CLAIMS = {
    r"(?:leads|is behind), with a median error of (#) against (#)": lambda page, a, b: (
        a >= b if "is behind" in page.text else a <= b
    ),
    r"Over \d+ runs its median error is (#), against (#)": lambda page, a, b: (
        [a, b] == pytest.approx([page.end(0), page.end(1)], rel=0.006, abs=0)
    ),
    r"no clear difference": lambda page: not page.marked,
    r"same error|same run": lambda page: np.array_equal(page.runs(0), page.runs(1)),
    r"a low limit discards": lambda page: (
        page.recordings[0].trace.frames[-1].gauges[0] > page.recordings[1].trace.frames[-1].gauges[0]
        and page.at["limit"] < 100
    ),
    r"keeps all of its velocity": lambda page: page.at["w_max"] >= 1,
    r"damps the motion, but pulls": lambda page: page.at["w_max"] < 1 and page.at["c1"] > 2,
    r"loses too little of its velocity": lambda page: 0.8 < page.at["w_max"] < 1,
    r"the swarm (explodes|oscillates|converges)[:,]": lambda page, kind: page.has_behaviour(kind),
    r"stagnates": lambda page: page.stagnates(0),
    r"[Nn]arrow samples|samples are narrower": lambda page: page.at["xi"] < 0.85,
    r"samples are wider": lambda page: page.at["xi"] > 0.85,
    r"still end below 1e-16": lambda page: page.end(0) < 1e-16,
    r"have begun to differ": lambda page: not np.array_equal(page.runs(0), page.runs(1)),
    r"used more evaluations": lambda page: page.at["colony"] > 20,
    r"used fewer evaluations": lambda page: page.at["colony"] < 20,
    r"test shows that K matters": lambda page: stats.kruskal(*map(page.box, range(4))).pvalue < 0.05,
    r"does not show that K matters": lambda page: stats.kruskal(*map(page.box, range(4))).pvalue >= 0.05,
    r"more probes do (better|worse)": lambda page, how: (page.anom[3][0] < page.anom[0][0]) == (how == "better"),
    r"candidates all lie on the diagonal": lambda page: page.at["phi"] == "shared",
    r"can leave the diagonal": lambda page: not _on_the_diagonal(page),
    r"gain is real": lambda page: page.tuning_leader(0) == 1,
    r"do not confirm a gain": lambda page: page.tuning_leader(0) != 1,
    r"partly lucky": lambda page: page.tuned["winner"]["medians"][0] <= page.tuned["winner"]["medians"][1],
    r"also leads at the end": lambda page: page.end(0) < page.end(1),
    r"keeps its diversity": _ring_is_more_diverse,
    r"But it ends at|where the ring has": lambda page: page.end(0) > page.end(1),
    r"CMA-ES leads in the first group, but": lambda page: [page.group_leader(0), page.group_leader(1)] == [2, 0],
    r"first group has no clear leader": lambda page: not page.group_leader(0),
    r"rarely or never changes both": lambda page: page.at["CR"] < 0.1,
}
"""What must be so if the text has these words. # stands for a number."""


def _as_pattern(template):
    pieces = re.split(r"\{\w+(:[a-z ]+)?\}", template)
    return "".join(
        re.escape(piece) if place % 2 == 0 else f"({NUMBER}) {piece[1:]}s?" if piece else "(.+?)"
        for place, piece in enumerate(pieces)
    )


def _check_figure(printed, drawn):
    if isinstance(drawn, str):
        assert printed == drawn
    elif printed.startswith("p <"):
        assert drawn < 0.001
    elif printed.startswith("p ="):
        assert number(printed[4:]) == pytest.approx(drawn, abs=0.0051)
    else:
        low, high = drawn if isinstance(drawn, tuple) else (drawn, drawn)
        assert 0.994 * low <= number(printed) <= 1.006 * high


def audit(page):
    """Fails on a wrong mark, figure or claim. Returns how often each check was used, and which explanation."""
    assert page.marked == RIGHT_CHOICE[page.lesson.key](page)
    assert not re.search(r"[{}∞]|(?<!Kruskal)–|\b1 (scout|time|value|run|seed)s", page.question + page.text)
    matches = ((each, re.search(_as_pattern(each.text) + "$", page.text)) for each in page.lesson.explanations)
    explanation, found = max(((each, found) for each, found in matches if found), key=lambda pair: len(pair[0].text))
    used = Counter([(page.lesson.key, page.lesson.explanations.index(explanation))])
    for name, printed in zip(quoted(explanation.text), found.groups(), strict=True):
        if isinstance(page.at.get(name), int | float):
            _check_figure(printed, page.at[name])
        for pattern, figure in FIGURES.items():
            if parts := re.fullmatch(pattern, name):
                _check_figure(printed, figure(page, *parts.groups()))
                used[pattern] += 1
    for pattern, holds in CLAIMS.items():
        if claim := re.search(pattern.replace("#", NUMBER), page.text):
            assert holds(page, *(number(each) if "#" in pattern else each for each in claim.groups())), pattern
            used[pattern] += 1
    return used


def shape(page):
    """The texts that a held slider rewrites, by kind."""
    return [getattr(part, "role", "other") for part in page.parts if isinstance(part, Text | Table | PlayerData)]

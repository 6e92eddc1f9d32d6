"""Named results for a lesson to quote and to test. Configurations and problems are numbered from 1."""

import math
from collections.abc import Sequence

import numpy as np

from swarmcore.algorithms import find_algorithm
from swarmcore.analysis.compare import Comparison, compare
from swarmcore.analysis.sensitivity import Keys, sensitivity_in
from swarmcore.analysis.suite import ALL
from swarmcore.arrays import Floats
from swarmcore.convergence import EVALUATIONS, ITERATIONS
from swarmcore.engine.history import best_at
from swarmcore.studies.runs import Config, run_seed
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study
from swarmcore.teaching.chaos import MAPS, period, samplings
from swarmcore.teaching.overtuning import Tuning
from swarmcore.teaching.stability import BEHAVIOURS, REPEATS, behaviour, stability_map
from swarmcore.teaching.verdict import judge, median
from swarmcore.watching.recording import Recording

Facts = dict[str, float | str]
_WORDS = {
    "verdict": ("better", "worse", "same", "unclear"),
    "mark": ("better", "worse", "same", "–"),
    "behaviour": BEHAVIOURS,
    "region": (*BEHAVIOURS, "unclear", "outside"),
}


def words_of(fact: str) -> tuple[str, ...]:
    """The values that a fact can take, if they are a few fixed words."""
    return _WORDS.get(fact.partition("_")[0], ())


def _judged(suffix: str, first: Floats, second: Floats) -> Facts:
    verdict, p = judge(first, second)
    return {f"verdict{suffix}": verdict, f"p{suffix}": p}


def _group_facts(comparison: Comparison) -> Facts:
    """The facts of a suite. `reached_2_1` is the second configuration's percentage of the first group's targets."""
    facts: Facts = {}
    if suite := comparison.suite:
        for g, (group, places) in enumerate(suite.groups.items(), 1):
            functions = [suite.shared[place] for place in places]
            winners = [comparison.winners.get(each.label) for each in functions]
            for c, label in enumerate(suite.labels, 1):
                share = suite.reached.get(group, suite.reached[ALL])[label]
                facts |= {f"reached_{c}_{g}": round(100 * share), f"won_{c}_{g}": winners.count(label)}
            if len(suite.labels) > 1:
                # The nth runs on all of the group's functions give one score: the targets that they missed.
                missed = [sum(np.isinf(f.hits(label)).sum(axis=1) for f in functions) for label in suite.labels[:2]]
                verdict, p = judge(np.asarray(missed[0]), np.asarray(missed[1]), np.mean)
                facts |= {f"verdict_group_{g}": verdict, f"p_group_{g}": p}
    return facts


def _progress_facts(study: Study) -> Facts:
    """Where the runs on the first problem stood before their end."""
    goal, cells = study.goals[0], list(study.cells(0).values())
    shared = min(run.iterations for runs in cells for run in runs)
    spent = min(run.evaluations for runs in cells for run in runs)
    moments = {
        "early": (shared, ITERATIONS),
        "tenth": (math.ceil(spent / 10), EVALUATIONS),
        "half": (math.ceil(spent / 2), EVALUATIONS),
    }
    facts: Facts = {"shared_iteration": shared}
    for name, (moment, axis) in moments.items():
        then = [[best_at(run.history, np.array([moment]), axis)[0] for run in runs] for runs in cells]
        facts |= {f"{name}_{c}": median(goal.shown(each)) for c, each in enumerate(then, 1)}
        if len(cells) > 1:
            facts |= _judged(f"_{name}", *(np.where(np.isnan(each), np.inf, goal.costs(each)) for each in then[:2]))
    return facts


def _ratio(above: float | str, below: float | str) -> float:
    with np.errstate(all="ignore"):
        return 1.0 if above == below else float(np.divide(float(above), float(below)))


def _sweep_facts(study: Study, naming: type[Keys]) -> Facts:
    """The facts of a sweep. Infinite results allow no ANOVA. Its facts are then NaN, so no comparison holds."""
    found = sensitivity_in(naming, study, log=True)
    effect, levels = found.effects[0], len(study.spec.configs)
    facts: Facts = {"effect": str(found.headline), "ranks_p": effect.p}
    facts["kruskal_p"] = effect.ranks.p if effect.ranks else math.nan
    facts |= dict.fromkeys(("anova_f", "anova_p", "h"), math.nan)
    marks, means = ["–"] * levels, [math.nan] * levels
    if effect.anova and effect.anom:
        facts |= {"anova_f": effect.anova.f, "anova_p": effect.anova.p, "h": effect.anom.h}
        marks, means = list(effect.anom.table.verdict), list(effect.anom.table["mean"])
    for c, (mark, mean) in enumerate(zip(marks, means, strict=True), 1):
        facts |= {f"mark_{c}": str(mark), f"level_mean_{c}": float(mean)}
    return facts


def study_facts(study: Study, naming: type[Keys] = Keys) -> Facts:
    """The facts of a study.

    `median_2` is the second configuration's on the first problem; `median_2_3`, on the third.
    """
    contests, comparison = study.contests, compare(study)
    first, labels = contests[0], list(contests[0].finals)
    facts: Facts = {"runs": study.spec.runs, "finding": " ".join([comparison.sentence, *comparison.notes])}
    facts |= _group_facts(comparison) | _progress_facts(study)
    for p, contest in enumerate(contests, 1):
        for c, finals in enumerate(contest.finals.values(), 1):
            facts[f"median_{c}_{p}"] = median(contest.goal.shown(finals))
    for p, contest in enumerate(contests[1:], 2):
        facts |= _judged(f"_on_{p}", *(each.goal.costs(each.finals[labels[0]]) for each in (contest, first)))
    for c, (label, finals) in enumerate(first.finals.items(), 1):
        costs, shown = first.goal.costs(finals), first.goal.shown(finals)
        facts |= {f"label_{c}": label, f"median_{c}": median(shown), f"feasible_{c}": int(first.feasible(label).sum())}
        facts |= {f"best_{c}": float(shown[costs.argmin()]), f"worst_{c}": float(shown[costs.argmax()])}
        facts[f"late_gain_{c}"] = _ratio(facts[f"half_{c}"], facts[f"median_{c}"])
        if c > 1:
            facts |= _judged(f"_{c}", *first.standings([label, labels[0]]).values())
    if len(labels) > 1:
        one, other = first.standings(labels[:2]).values()
        facts |= _judged("", one, other) | {"wins": int((one < other).sum()), "losses": int((one > other).sum())}
        facts["median_ratio"] = _ratio(facts["median_1"], facts["median_2"])
    return facts | (_sweep_facts(study, naming) if study.spec.is_sweep else {})


def tuning_facts(tuning: Tuning) -> Facts:
    facts: Facts = {"settings": len(tuning.settings), "winner": tuning.settings[tuning.winner]}
    facts |= {"runs": tuning.fresh.runs, "tuned_on": tuning.own.function, "elsewhere": tuning.elsewhere.function}
    for name, each in (("own", tuning.own), ("fresh", tuning.fresh), ("elsewhere", tuning.elsewhere)):
        facts |= {f"winner_{name}": each.medians[tuning.winner], f"default_{name}": each.medians[tuning.default]}
        facts |= {f"place_{name}": each.places[tuning.winner], f"default_place_{name}": each.places[tuning.default]}
    facts |= {"verdict_fresh": tuning.fresh.verdict, "verdict_elsewhere": tuning.elsewhere.verdict}
    return facts | {"fresh_p": tuning.fresh.p, "elsewhere_p": tuning.elsewhere.p}


def recording_facts(recordings: Sequence[Recording]) -> Facts:
    """Each gauge's last value, such as `scouts_1`."""
    facts: Facts = {}
    for number, recording in enumerate(recordings, 1):
        gauges = find_algorithm(recording.trace.run.config.algorithm).gauges
        for gauge, value in zip(gauges, recording.trace.frames[-1].gauges, strict=True):
            facts[f"{gauge.field}_{number}"] = value
    return facts


def inertia_and_pull(config: Config) -> tuple[float, float]:
    return float(config.values["w_min"]), (float(config.values["c1"]) + float(config.values["c2"])) / 2


def stability_facts(spec: StudySpec) -> Facts:
    """The facts of the stability map.

    `region_1` is a behaviour only if the map's cell and all the repeats, on the study's first seeds, show it.
    """
    facts: Facts = {"stability_runs": REPEATS}
    for c, config in enumerate(spec.configs, 1):
        setting = inertia_and_pull(config)
        repeats = [behaviour(*setting, run_seed(spec.seed, number)) for number in range(REPEATS)]
        cells = stability_map().at(*setting)
        seen = {*repeats, *cells} if cells else {"outside"}
        facts |= {f"behaviour_{c}": behaviour(*setting), f"region_{c}": seen.pop() if len(seen) == 1 else "unclear"}
        facts |= {f"{name}_{c}": repeats.count(name) for name in BEHAVIOURS}
    return facts


def chaos_facts(seed: int, growth: float) -> Facts:
    facts: Facts = {}
    for name, sampling in zip(("logistic", "self_map", "uniform"), samplings(seed).values(), strict=True):
        facts |= {f"edges_{name}": 100 * sampling.at_edges, f"miss_{name}": 100 * sampling.miss}
    for name, chaotic_map in zip(("logistic", "self_map"), MAPS, strict=True):
        facts |= {f"growth_{name}": chaotic_map.growth_at(growth), f"period_{name}": period(chaotic_map, growth)}
    return facts | {"miss_ratio": float(facts["miss_logistic"]) / float(facts["miss_uniform"])}

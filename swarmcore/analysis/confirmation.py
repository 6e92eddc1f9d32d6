"""Whether a recommended setting still beats the default on fresh seeds."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.analysis.tune import Sensitivity, sensitivity, setting_text
from swarmcore.stats.ranks import holm, rank_sum, verdict
from swarmcore.studies.running import run_study
from swarmcore.studies.spec import MAX_STUDY_SEED, StudySpec
from swarmcore.studies.study import Study, as_study


def confirmation_spec(spec: StudySpec, found: Sensitivity) -> StudySpec | None:
    """The recommended setting against the default, on seeds that played no part in choosing it."""
    defaults = find_algorithm(found.best.algorithm).resolve()
    default = found.best.with_values({name: defaults[name] for name in found.factors})
    if default.params == found.best.params:
        return None
    pair = tuple(replace(config, label=setting_text(config, list(found.factors))) for config in (found.best, default))
    return replace(spec, configs=pair, seed=(spec.seed + 1) % (MAX_STUDY_SEED + 1), name="Confirmation")


class Confirmation(NamedTuple):
    sentence: str
    table: pd.DataFrame


def confirmation(study: Study) -> Confirmation:
    """What a finished `confirmation_spec` study says of the recommendation."""
    chosen, default = (config.label for config in study.spec.configs)
    tests = [
        rank_sum(*(contest.goal.costs(finals) for finals in contest.finals.values())) for contest in study.contests
    ]
    corrected = holm([p for p, _ in tests])
    rows = [[goal.label, p, a, verdict(p, a)] for goal, p, (_, a) in zip(study.goals, corrected, tests, strict=True)]
    better, worse = (wording.listing(row[0] for row in rows if row[3] == mark) for mark in ("better", "worse"))
    if better and not worse:
        sentence = f"The gain holds: on fresh seeds {chosen} beats the default, {default}, on {better}."
    elif better:
        sentence = f"A trade: on fresh seeds {chosen} beats the default, {default}, on {better}, but loses on {worse}."
    else:
        outcome = (
            f"loses to the default, {default}, on {worse}" if worse else f"cannot be told from the default, {default}"
        )
        sentence = f"The gain does not hold: on fresh seeds {chosen} {outcome}. Keep the default."
    return Confirmation(
        sentence, pd.DataFrame(rows, columns=["Function", "Rank-sum p", "Effect size A", f"{chosen} is"])
    )


def confirm(study: Study) -> Confirmation:
    """Run a sweep's best setting against the default, on fresh seeds."""
    check = confirmation_spec(as_study(study).spec, sensitivity(study))
    return confirmation(run_study(check)) if check else Confirmation("The best setting is the default.", pd.DataFrame())

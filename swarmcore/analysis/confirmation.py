"""Whether a recommended setting still beats the default on fresh seeds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from swarmcore.algorithms import find_algorithm
from swarmcore.analysis.caveats import Caveats, qualified
from swarmcore.analysis.fresh_seeds import Confirmation, paired_test
from swarmcore.analysis.headline import LARGE_LEAD, Headline, Shortfall, fitting, is_tie, some, too_few
from swarmcore.analysis.sensitivity import Sensitivity, sensitivity, setting_text
from swarmcore.stats.ranks import holm, pooled_ranks, verdict
from swarmcore.studies.contest import Contest
from swarmcore.studies.running import run_study
from swarmcore.studies.spec import MAX_STUDY_SEED, StudySpec
from swarmcore.studies.study import Study, as_study


def is_default(found: Sensitivity) -> bool:
    """Whether the recommended setting is known to be the default, in the parameters that were swept."""
    return bool(found.best.declared) and not found.best.changed.keys() & found.factors.keys()


def confirmation_spec(spec: StudySpec, found: Sensitivity) -> StudySpec | None:
    """The recommended setting against the default, on seeds that played no part in choosing it."""
    if is_default(found):
        return None
    defaults = find_algorithm(found.best.algorithm).resolve()
    default = found.best.with_values({name: defaults[name] for name in found.factors})
    pair = tuple(replace(config, label=setting_text(config, list(found.factors))) for config in (found.best, default))
    return replace(spec, configs=pair, seed=(spec.seed + 1) % (MAX_STUDY_SEED + 1), name="Confirmation")


@dataclass(frozen=True)
class ConfirmationFindings:
    """The functions on which the chosen setting is `better` and `worse`. The `richer` spent more evaluations."""

    chosen: str
    default: str
    functions: Sequence[str]
    better: Sequence[str]
    worse: Sequence[str]
    richer: frozenset[str]
    shortfall: Shortfall | None
    caveats: Caveats


def _difference(found: ConfirmationFindings, most: int) -> str:
    total = len(found.functions)
    better, worse = (some(each, total, most=most) if each else "" for each in (found.better, found.worse))
    if not better:
        opening = "Not a fair test" if found.default in found.richer else "The gain does not hold"
        return f"{opening}: on fresh seeds {found.chosen} loses to the default on {worse}."
    opening = "Not a fair test" if found.chosen in found.richer else "A trade" if worse else "The gain holds"
    losses = f", but loses on {worse}" if worse else ""
    return f"{opening}: on fresh seeds {found.chosen} beats the default on {better}{losses}."


def _headline(found: ConfirmationFindings) -> Headline:
    untold = f"the data cannot tell {found.chosen} from the default"
    if found.better or found.worse:
        finding = Headline(fitting(_difference(found, most) for most in (5, 2, 1, 0)))
        if rest := [each for each in found.functions if each not in (*found.better, *found.worse)]:
            finding = finding.adding(f"On {some(rest, len(found.functions))} the data cannot tell them apart.")
    elif found.shortfall:
        finding = found.shortfall.inconclusive(untold)
    else:
        finding = Headline(f"The gain is not confirmed: on fresh seeds {untold}.")
    keep = not found.better and not found.shortfall and found.default not in found.richer
    advice = f"Keep the default, {found.default}." if keep else f"The default is {found.default}."
    return qualified(finding.adding(advice), found.caveats, "settings")


def _tested(contest: Contest) -> tuple[float, float]:
    """The p of the runs' rank sums, paired by seed, and the chance A that a run of the chosen setting does better."""
    chosen, default = pooled_ranks(list(contest.standings().values()))
    return paired_test(default - chosen)[0], float(0.5 + (default - chosen).mean() / (2 * len(chosen)))


def confirmation(study: Study) -> Confirmation:
    """What a finished `confirmation_spec` study says of the recommendation."""
    contests, functions = study.contests, [goal.label for goal in study.goals]
    chosen, default = (config.label for config in study.spec.configs)
    tests = list(map(_tested, contests))
    corrected = holm([p for p, _ in tests])
    rows = [(name, p, a, verdict(p, a)) for name, p, (_, a) in zip(functions, corrected, tests, strict=True)]
    better, worse = ([row[0] for row in rows if row[3] == mark] for mark in ("better", "worse"))
    lead = max(a for _, a in tests)
    unsure = lead >= LARGE_LEAD or (too_few(contests, len(functions)) and not all(map(is_tie, contests)))
    shortfall = Shortfall.of(contests, lead, len(functions)) if unsure and not better and not worse else None
    richer = frozenset(gap.richest for contest in contests if (gap := contest.spending()))
    record = ConfirmationFindings(chosen, default, functions, better, worse, richer, shortfall, Caveats.of(contests))
    sentence, notes = _headline(record)
    table = pd.DataFrame(rows, columns=["Function", "Rank-sum p", "Effect size A", f"{chosen} is"])
    return Confirmation(sentence, table, list(notes), bool(better) and not worse and chosen not in richer, record)


def confirm(study: Study) -> Confirmation:
    """Run the best setting of a sweep against the default on fresh seeds, since the best of several is partly lucky.

    Args:
        study: A study of one algorithm at several settings. The new runs have its problems, budget and number of runs.

    Returns:
        The confirmation. It also unpacks as a pair, `sentence, table`.

        - `sentence`: whether the gain holds.
        - `notes`: what must be read with it.
        - `improved`: whether the setting wins on some function and loses on none, in a fair test.
        - `table`: a DataFrame with each function's corrected p, effect size and verdict. It is empty if the best
          setting is the default.

    Examples:
        >>> import swarmcore as sc
        >>> sweep = {"algorithm": "abc", "params": {"colony": [10, 200]}}
        >>> spec = {"algorithms": [sweep], "problems": ["sphere"], "dim": 5, "runs": 10, "max_evals": 1500}
        >>> study = sc.run_study(spec)
        >>> sc.confirm(study).sentence
        'The gain holds: on fresh seeds colony=10 beats the default on Sphere.'
    """
    check = confirmation_spec(as_study(study).spec, sensitivity(study))
    return confirmation(run_study(check)) if check else Confirmation("The best setting is the default.", pd.DataFrame())

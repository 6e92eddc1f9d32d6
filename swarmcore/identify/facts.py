"""The facts of an identification, and the sentences that are made from them alone."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from swarmcore import wording
from swarmcore.identify.diagnosis import NO_FIT, POOR_FIT
from swarmcore.identify.model import LEARNT, Wiener
from swarmcore.identify.simulation import Score

SAME_FIT = 0.1  # points of fit within which two methods have found the same
_MOST_COEFFICIENTS = 4  # in a headline


class SwarmAndBaseline(NamedTuple):
    """The fits of the best swarm and of least squares, on the fitted part.

    `unpolished` is the swarm's fit before its polish, or None if there was none.
    """

    swarm: str
    fit: float
    unpolished: float | None
    baseline: float


@dataclass(frozen=True)
class Facts:
    """The facts about the best model.

    `tested` says that the headline judges it on the held-out part. `linear` and `plant` are the fits, on that same
    part, of the best linear model and of the paper's true plant. A cause is a sentence from `diagnosis`, and is empty
    where there is no such fault.
    """

    method: str
    wiener: Wiener
    names: list[str]
    automatic: bool
    samples: int
    fitted: Score
    held_out: Score | None
    tested: bool
    methods: SwarmAndBaseline | None
    linear: float | None
    plant: float | None
    at_edge: tuple[str, ...]
    is_unstable: bool
    has_slow_pole: bool
    is_short: bool
    may_be_chance: bool
    rests_on_mean: bool
    weak_cause: str
    idle_cause: str
    held_out_cause: str
    record_notes: tuple[str, ...]
    time_faults: str

    @property
    def score(self) -> Score:
        return self.held_out if self.tested and self.held_out else self.fitted

    @property
    def explains_little(self) -> bool:
        return not self.score.explained >= NO_FIT

    @property
    def has_own_motion(self) -> bool:
        """Whether the model fits enough without its input to change the figure that is stated."""
        return self.score.without_input > 0 and self.score.fit - self.score.explained >= 1


def percent(fit: float, decimals: int = 0) -> str:
    """A fit as text. Only one that is almost exact is rounded up to 100%."""
    if fit < -1000:
        return "below −1,000%"
    if 99.5 <= fit < 99.999:
        fit, decimals = min(fit, 99.9), 1
    return f"{round(fit, decimals) + 0.0:.{decimals}f}%".replace("-", "−")


def _structure(wiener: Wiener) -> str:
    timing = "a term in x(t)" if wiener.delay < 0 else f"a delay of {wiener.delay}" if wiener.delay else "no delay"
    g = {"identity": "a linear g", LEARNT: "a learnt curve g"}.get(wiener.g.kind, "the given g")
    return f"{wording.count(len(wiener.a), 'pole') if wiener.a else 'no poles'}, {timing} and {g}"


def _with_and_without(score: Score) -> str:
    return f"fits {percent(score.fit)} with the input, and {percent(score.without_input)} without"


def _given_sentence(facts: Facts) -> str:
    """The headline for a given structure. With b = 0 that is a constant, so all its fit is due to the input."""
    wiener, fit = facts.wiener, facts.score.fit
    terms = [f"{name} = {wording.number(x, 4)}" for name, x in zip(facts.names, wiener.a + wiener.b, strict=True)]
    found = wording.listing(terms) if len(terms) <= _MOST_COEFFICIENTS else f"{len(terms)} coefficients"
    if not math.isfinite(fit):
        return f"{facts.method} finds {found}."
    part = " on the held-out part" if facts.tested else " on the fitted part" if facts.held_out else ""
    doubt = ", which may be chance" if facts.may_be_chance else ""
    return f"{facts.method} finds {found}, a fit of {percent(fit)}{part}{doubt}."


def sentence(facts: Facts) -> str:
    if not facts.automatic:
        return _given_sentence(facts)
    score, output = facts.score, f"the {'held-out' if facts.tested else 'fitted'} output"
    through = f"through a model with {_structure(facts.wiener)}"
    if facts.explains_little:
        share = f"only {percent(score.explained)}" if score.explained >= 0.5 else "none"
        if score.without_input >= NO_FIT:
            return f"The input explains {share} of {output}: the model {_with_and_without(score)}."
        return f"The input explains {share} of {output}, {through}."
    if facts.may_be_chance:
        return f"The input seems to explain {percent(score.explained)} of {output}, but that may be chance."
    return f"The input explains {percent(score.explained)} of {output}, {through}."


def credit(facts: Facts) -> str:
    """A sentence on whether the swarm or least squares fits better."""
    if facts.methods is None:
        return ""
    swarm, fit, alone, baseline = facts.methods
    if facts.automatic and alone is None:
        return "Least squares did the work: with no poles and a linear g, a swarm has nothing to search."
    ours, theirs = percent(fit, 1), percent(baseline, 1)
    if alone is not None:
        ours = f"{percent(alone, 1)} by itself and {ours} once polished"
    chose = "chose the structure and " if facts.automatic else ""
    if fit - baseline >= SAME_FIT:
        return f"The swarm did better on the fitted part: {swarm} fits {ours}. Least squares {chose}stops at {theirs}."
    verdict = "Least squares did the work" if fit - baseline <= -SAME_FIT else "Least squares needed no swarm"
    return f"{verdict}: it {chose}fits {theirs} of the fitted part, and {swarm} fits {ours}."


def notes(facts: Facts) -> list[str]:
    found = []
    if facts.has_own_motion and not facts.explains_little:
        found.append(f"That counts only what the input adds: the model {_with_and_without(facts.score)}.")
    if facts.explains_little and facts.fitted.explained >= POOR_FIT and not facts.held_out_cause:
        found.append(f"Of the fitted output it explains {percent(facts.fitted.explained)}.")
    if facts.plant is not None and facts.plant < POOR_FIT:
        found.append(f"The noise is so strong that the true plant itself fits {percent(facts.plant)}.")
    if not facts.idle_cause:  # or else these fits would praise a model that ignores its input
        if facts.linear is not None and math.isfinite(facts.linear) and not facts.explains_little:
            found.append(f"The best linear model fits {percent(facts.linear)}.")
        found.append(credit(facts))
    return [note for note in (*found, *facts.record_notes) if note]


def warnings(facts: Facts) -> list[str]:
    found, fit = [facts.time_faults], facts.fitted.fit
    if facts.idle_cause:
        found.append(f"The model fits about as well with b = 0, from its initial state alone. {facts.idle_cause}")
    if facts.at_edge:
        found.append(f"At the edge of the bounds: {wording.listing(facts.at_edge)}. Widen them.")
    if facts.is_unstable:
        found.append("The model is unstable: a pole lies on or outside the unit circle.")
    if facts.has_slow_pole:
        found.append("A pole is too slow to settle in this record: the plant may integrate, drift or be unstable.")
    if facts.weak_cause:
        found.append(f"The fit is {'weak' if fit >= POOR_FIT else 'poor'}. {facts.weak_cause}")
    if facts.rests_on_mean:
        found.append(
            "The input's changes explain next to nothing: held at its mean, it gives about the same fit. "
            "The model is right only if the plant was at rest before the first row."
        )
    if facts.may_be_chance:
        advice = "" if facts.held_out else " Hold out a part to test it."
        found.append(
            f"The fit may be chance: the output's own past predicts it about as well without this input.{advice}"
        )
    if facts.held_out and facts.held_out_cause:
        later = facts.held_out.fit
        figures = f": {percent(later)}, against {percent(fit)} on the rest" if math.isfinite(later) else ""
        found.append(f"The fit is worse on the held-out part{figures}. {facts.held_out_cause}")
    if facts.is_short:
        found.append(f"With {facts.samples} samples to fit, the structure and the coefficients are uncertain.")
    return [warning for warning in found if warning]

"""The sentences and the table that say whether a tuned setting's gain is real, and whether it carries over."""

import math
from collections.abc import Sequence
from typing import Any

from swarmcore import wording
from swarmcore.analysis.fresh_seeds import Check, Confirmation, Gain

FRESH, OTHERS, MOVED, OTHERS_MOVED = "Fresh seeds", "Other functions", "Optimum moved", "Other functions, optimum moved"
JSON_KEYS = {FRESH: "fresh", OTHERS: "others", MOVED: "moved", OTHERS_MOVED: "moved"}
_PLACES = {OTHERS: "other functions", MOVED: "a moved optimum", OTHERS_MOVED: "others with a moved optimum"}
DEFAULT = "the default"


def times(factor: float) -> str:
    """Two figures, or as many as tell it from 1."""
    digits = 2 if abs(factor - 1) >= 0.1 or factor == 1 else min(6, 1 - math.floor(math.log10(abs(factor - 1))))
    return wording.number(float(f"{factor:.{digits}g}"), digits)


def _few(labels: Sequence[str], most: int = 3) -> str:
    """Names, or a count where they would make a sentence long. A formula is its own name."""
    short = len(labels) <= most and all(len(label.split()) <= 3 for label in labels)
    return wording.listing(labels) if short else wording.count(len(labels), "function")


def _interval(gain: Gain) -> str:
    return f"95% interval {times(gain.low)} to {times(gain.high)}"


def _solved(check: Check) -> str:
    goal = "the optimum" if check.quantity == "error" else "the best value seen"
    return f"already ends within {wording.number(max(check.floors))} of {goal}"


def _gain_sentences(home: Check) -> list[str]:
    """The gain on the problems that were tuned on, and then what qualifies it."""
    gain, counts = home.gain, home.feasible_elsewhere
    wins = [f"It is better on {_few(home.wins, 5)}."] if home.wins else []
    losses = [f"It is worse on {_few(home.losses, 5)}."] if home.losses else []
    interval = f"The gain has a 95% interval of {times(gain.low)} to {times(gain.high)}, where 1 is no gain."
    if gain.verdict == "better":
        cut = f"On fresh seeds the tuned setting cuts the default's {home.quantity} {times(gain.factor)}-fold"
        if counts.tuned < counts.default:
            return [f"{cut}, but is feasible less often.", *losses, interval]
        if len(home.losses) == 1:
            return [f"{cut}, but loses on {_few(home.losses)}.", interval]
        if home.losses:
            return [f"{cut}, but loses on {len(home.losses)} functions.", *losses, interval]
        return [f"{cut} ({_interval(gain)})."]
    if home.default_solves:
        return [f"Keep the default: every fresh run {_solved(home)}.", "Try a smaller budget or a harder problem."]
    best = "Keep the default: on fresh seeds the best setting found"
    if gain.verdict == "worse":
        return [f"{best} is {times(1 / gain.factor)} times worse.", *wins]
    if gain.low == gain.high:
        return [f"{best} has exactly the same score.", *wins, *losses]
    return [f"{best} cannot be told from it.", *wins, *losses, interval]


def _feasibility_notes(home: Check) -> list[str]:
    default, tuned, runs = home.feasible_elsewhere
    if not runs:
        return []
    which = "runs under constraints" if len(home.feasible) < len(home.each) else "runs"
    if home.unsolved:
        which += " elsewhere"
    if min(default, tuned) == runs:
        return [f"Both found a feasible point in all {runs} {which}."]
    setting = "tuned" if home.gain.verdict == "better" else "best"
    return [
        f"The {setting} setting found a feasible point in {tuned} of {runs} {which}, and the default in {default}.",
        "A run without one counts as worse than any with one.",
    ]


def _carrying_note(check: Check, home: Gain) -> str:
    gain, where, extent = check.gain, _PLACES[check.gain.label], check.carries(home)
    if extent == "no room":
        return f"No gain can show on {where}: there the default {_solved(check)}."
    if extent == "reversed":
        return f"The gain does not carry over to {where}: there the setting is {times(1 / gain.factor)} times worse."
    if extent == "unclear":
        return f"The gain is not shown to carry over to {where} ({_interval(gain)})."
    if extent == "wholly":
        return f"The gain carries over to {where} ({times(gain.factor)}-fold)."
    loss = f", with a loss on {_few(check.losses)}" if check.losses else ""
    return f"The gain carries over only in part to {where} ({times(gain.factor)}-fold{loss})."


def _table(checks: Sequence[Check]) -> Any:
    import pandas as pd  # slow to import

    rows = [
        (check.gain.label, name, *gain[1:], gain.verdict)
        for check in checks
        for name, gain in [("All", check.gain), *((each.label, each) for each in check.each)]
        if gain is not check.gain or len(check.each) > 1
    ]
    columns = ["Check", "Function", "Default's score", "Tuned score", "Gain", "From", "To", "Tuned is"]
    table = pd.DataFrame(rows, columns=columns)
    if feasible := checks[0].feasible:
        counts = [feasible.get(row[1]) if row[0] == FRESH else None for row in rows]
        table["Default feasible"] = [each and f"{each.default} of {each.runs}" for each in counts]
        table["Tuned feasible"] = [each and f"{each.tuned} of {each.runs}" for each in counts]
    return table


def confirmation_of(checks: Sequence[Check], default: str = DEFAULT) -> Confirmation:
    """The first check is on the problems that were tuned on. `default` says what the gain is measured against."""
    home, *elsewhere = checks
    said, improved = _gain_sentences(home), home.gain.verdict == "better"
    if home.unsolved:
        where = f" on {_few(home.unsolved)}" if len(home.each) > 1 else ""
        said.insert(0, f"Neither setting found a feasible point{where} in any fresh run.")
    said += _feasibility_notes(home)
    if improved:
        said += [_carrying_note(check, home.gain) for check in elsewhere]
    if default != DEFAULT:
        said.append(f"Here “the default” means {default}.")
    return Confirmation(said[0], _table(checks), said[1:], improved, None, tuple(checks), home.gain, home.quantity)

"""What a sweep found: a record of the facts, and the sentences that are made from it alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from swarmcore import wording
from swarmcore.analysis.caveats import Caveats, qualified
from swarmcore.analysis.headline import Headline, Shortfall, every, fitting, some
from swarmcore.stats.groups import ALL_EQUAL


@dataclass(frozen=True)
class SweepFindings:
    """All claims are corrected across the functions and the parameters."""

    functions: Sequence[str]
    parameters: Mapping[str, Sequence[str]]
    """For each, the functions on which it is shown to matter."""
    entangled: Sequence[str]
    """The parameters that never change while the others stand still, and so have no test of their own."""
    matters: Sequence[str]
    """The functions on which the settings differ, whether or not a parameter is shown to be the cause."""
    worst: str
    worse_on: Sequence[str]
    """The setting that is most often worse than average, and where."""
    contested: bool
    tie: bool
    shortfall: Shortfall | None
    caveats: Caveats


def _where(functions: Sequence[str], found: SweepFindings, most: int = 5, last: str = "and") -> str:
    total = len(found.functions)
    if len(functions) == total > 2:
        return "any function" if last == "or" else every(total)
    return some(functions, total, last=last, most=most)


def _no_effect(found: SweepFindings) -> Headline:
    if not found.contested:
        return Headline("Nothing to compare with yet.")
    if found.tie:
        return Headline(
            ALL_EQUAL if len(found.functions) == 1 else "On each function every run did equally well: a tie."
        )
    subject = wording.listing(found.parameters, "or")
    if found.shortfall:
        return found.shortfall.inconclusive(f"the data cannot show an effect of {subject}")
    return Headline(f"These runs show no clear effect of {subject} on {_where(found.functions, found, last='or')}.")


def _unexplained(functions: Sequence[str], found: SweepFindings, most: int = 5) -> str:
    where = _where(functions, found, most)
    return f"The settings differ on {where}, but the data cannot say which parameter is the cause."


def _by_parameter(found: SweepFindings, most: int) -> str:
    groups: dict[tuple[str, ...], list[str]] = {}
    for parameter, functions in sorted(found.parameters.items(), key=lambda pair: -len(pair[1])):
        if parameter not in found.entangled:
            groups.setdefault(tuple(functions), []).append(parameter)
    parts = []
    for functions, parameters in groups.items():
        if not functions:
            verb = "shows no clear effect" if len(parameters) == 1 else "show no clear effect"
        else:
            verb = f"{'matters' if len(parameters) == 1 else 'each matter'} on {_where(functions, found, most)}"
        parts.append(f"{wording.listing(parameters)} {verb}")
    return "; ".join(parts) + "."


def _effect(found: SweepFindings, opening: Callable[[str], str]) -> Headline:
    explained = {function for functions in found.parameters.values() for function in functions}
    unexplained = [function for function in found.matters if function not in explained]
    if explained:
        finding = Headline(opening(fitting(_by_parameter(found, most) for most in (5, 2, 1))))
        finding = finding.adding(_unexplained(unexplained, found) if unexplained else "")
    else:
        finding = Headline(fitting(_unexplained(unexplained, found, most) for most in (5, 1)))
    if found.entangled:
        finding = finding.adding(f"No two settings differ only in {wording.listing(found.entangled, 'or')}.")
    if others := [function for function in found.functions if function not in found.matters]:
        finding = finding.adding(f"There is no clear effect on {_where(others, found)}.")
    if found.worst:
        finding = finding.adding(f"{opening(found.worst)} is worse on {_where(found.worse_on, found)}.")
    return finding


def doubt(found: SweepFindings) -> str:
    """What of the setting with the best mean rank may be luck."""
    if not found.matters:
        return "No setting is shown to differ from another, so that may be luck."
    idle = [parameter for parameter, functions in found.parameters.items() if not functions]
    return f"No effect of {wording.listing(idle, 'or')} is shown, so that part of it may be luck." if idle else ""


def headline_of(found: SweepFindings, opening: Callable[[str], str]) -> Headline:
    """`opening` gives a parameter's name the capital that it may take at the start of a sentence."""
    return qualified(_effect(found, opening) if found.matters else _no_effect(found), found.caveats, "settings")

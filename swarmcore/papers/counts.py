"""How many of a paper's claims and figures got each verdict, and those counts in words."""

from collections import Counter
from dataclasses import dataclass

from swarmcore import wording
from swarmcore.papers.claims import UNTESTABLE

# Each verdict as a verb, for one and for several.
_CLAIMS = {
    "holds": ("reproduces", "reproduce"),
    "holds in part": ("reproduces in part", "reproduce in part"),
    "does not hold": ("does not reproduce", "do not reproduce"),
    UNTESTABLE: (UNTESTABLE, UNTESTABLE),
}
_FIGURES = {
    "matches": ("matches", "match"),
    "near": ("comes near", "come near"),
    "better": ("is better in our runs", "are better in our runs"),
    "worse": ("is worse in our runs", "are worse in our runs"),
    "differs": ("differs", "differ"),
}


def _counted(counts: Counter[str], verbs: dict[str, tuple[str, str]]) -> str:
    return wording.listing(
        f"{counts[key]} {one if counts[key] == 1 else several}" for key, (one, several) in verbs.items() if counts[key]
    )


@dataclass(frozen=True)
class VerdictCounts:
    """How many claims and figures got each verdict. `figures` leaves out those that get none."""

    claims: Counter[str]
    figures: Counter[str]
    flipped: bool = False

    @property
    def sentence(self) -> str:
        opening = "With the flip, of" if self.flipped else "Of"
        return f"{opening} {wording.count(self.claims.total(), 'claim')}, {_counted(self.claims, _CLAIMS)}."

    @property
    def notes(self) -> list[str]:
        if not self.figures:
            return []
        checked = wording.count(self.figures.total(), "printed figure")
        return [f"Of {checked} that we can check, {_counted(self.figures, _FIGURES)}."]


@dataclass(frozen=True)
class FlipCounts:
    """What a flip changes.

    `cases` counts the cases whose runs a flip changes, by verdict. `overturned` counts claims.
    """

    cases: Counter[str]
    overturned: int

    @property
    def sentence(self) -> str:
        cases = wording.count(self.cases.total(), "case")
        better, worse = self.cases["better"], self.cases["worse"]
        if better and worse:
            return f"Of {cases}, the flip makes {better} better and {worse} worse."
        if better or worse:
            return f"The flip makes {better or worse} of {cases} {'better' if better else 'worse'}."
        return f"The flip makes no clear difference in {cases}."

    @property
    def notes(self) -> list[str]:
        claims = wording.count(self.overturned, "claim") if self.overturned else "no claim"
        return [f"It changes the verdict on {claims}."]

"""What an algorithm says about itself. Pages, docs and contract tests follow from this alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from swarmcore.arrays import Floats, Ints, Record
from swarmcore.engine.parameters import Parameter, Value, resolve
from swarmcore.problems.problem import Problem


class Shape(NamedTuple):
    """Something the player draws for a move. `at` and `size` name vectors of that move.

    link: a dashed line from the origin to a labelled point. pull: an arrow, laid tip to tail after the
    earlier pulls. box, ellipse: a region of half-widths `size`. diagonal: the box's diagonal.
    """

    form: Literal["link", "pull", "box", "ellipse", "diagonal"]
    at: str = ""
    label: str = ""
    size: str = ""


@dataclass(frozen=True)
class MoveKind:
    """One kind of move: its line of pseudocode, its sentence and its picture.

    The sentence may use {agent}, {partner}, {j}, {origin}, {candidate}, {before}, {after} and the names in
    `numbers` and `vectors`; a vector shows its coordinate j. If {raw} differs from the candidate, the player
    adds that it was clipped. `effect` is what happens to the population: the agent takes the candidate if it
    was kept, or always; or nothing changes; or the agents are sorted by cost.
    """

    code: int
    phase: str
    line: str
    sentence: str
    numbers: tuple[str, ...] = ()
    vectors: tuple[str, ...] = ()
    shapes: tuple[Shape, ...] = ()
    effect: Literal["if-kept", "always", "none", "sort"] = "if-kept"
    evaluated: bool = True
    if_kept: str = "Kept: f goes from {before} to {after}."
    if_refused: str = "Refused: f would go from {before} to {after}."

    def vary(self, **changes: Any) -> "MoveKind":
        return replace(self, **changes)


class Gauge(NamedTuple):
    """An internal quantity that can be plotted. `field` names it in the parameter record."""

    field: str
    label: str
    log: bool = False


class Showcase(NamedTuple):
    """A setting to offer where the defaults seldom bring an algorithm's idea into play."""

    invitation: str
    params: Mapping[str, Value]


class Scene(NamedTuple):
    """What an algorithm remembers besides its population, for the player to draw.

    `kernels` has rows of weight, centre and deviations. `drawn` is the key of `odds` that came up.
    """

    tabu: Floats | None = None
    tabu_radius: float = 0.0
    kernels: Floats | None = None
    ranked: bool = False
    odds: Mapping[str, float] | None = None
    drawn: str = ""
    groups: Ints | None = None
    group_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Algorithm:
    """An algorithm: its source, parameters, pseudocode and readings, and the code that runs it.

    `allocate(p, dim)` returns the state, which has the population as `x` and `f`. `advance(gate, rng, state,
    p)` starts the run if need be, then iterates for as long as the gate lets it. `p` holds the parameters,
    the gauges and the `variables`. `nanoseconds` is a rough cost per evaluation, fixed and per coordinate,
    for estimates. `scene(state, p, before)` describes the iteration just run, given the shown coordinates of the
    population before it. `fingerprint` tells stored runs of outside code apart.
    """

    key: str
    name: str
    family: str
    summary: str
    source: str
    parameters: tuple[Parameter, ...]
    pseudocode: tuple[str | MoveKind, ...]
    allocate: Callable[[Record, int], Any]
    advance: Callable[[Record, Any, Any, Record], None]
    agent: str = "agent"
    readings: tuple[str, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    variables: tuple[str, ...] = ()
    scene: Callable[[Any, Record, Floats], Scene] | None = None
    check: Callable[[Mapping[str, Value]], None] | None = None
    follows_diagonal: Callable[[Mapping[str, Value]], bool] = field(default=lambda values: False)
    compiled: bool = True
    nanoseconds: tuple[float, float] = (40.0, 6.0)
    fingerprint: Callable[[], str] = field(default=lambda: "")
    caveat: str = ""
    showcase: Showcase | None = None

    @property
    def label(self) -> str:
        """The key, with the caveat that must accompany it wherever it appears."""
        return f"{self.key} ({self.caveat})" if self.caveat else self.key

    @property
    def moves(self) -> dict[int, MoveKind]:
        return {line.code: line for line in self.pseudocode if isinstance(line, MoveKind)}

    def seconds_each(self, problem: Problem) -> float:
        """A rough cost of one evaluation, with the algorithm's work for it."""
        fixed, per_coordinate = self.nanoseconds
        return (fixed + per_coordinate * problem.dim + problem.nanoseconds) * 1e-9

    def resolve(self, given: Mapping[str, Any] | None = None) -> dict[str, Value]:
        values = resolve(self.parameters, given)
        if self.check:
            self.check(values)
        return values

    def __repr__(self) -> str:
        return f"<Algorithm {self.label}: {self.name}>"

"""What an algorithm says about itself. Pages, docs and contract tests follow from this alone."""

import bisect
import functools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from swarmcore.arrays import Floats, Ints, Record
from swarmcore.errors import InputError
from swarmcore.kernels.equations import Equation, usual_symbol
from swarmcore.kernels.parameters import Integer, Parameter, Value, as_record, resolve
from swarmcore.kernels.spaces import BOX, Space
from swarmcore.messages import joined, message

MOST_BYTES = 2e9


class Shape(NamedTuple):
    """Something the player draws for a move. `at` and `size` name vectors of that move.

    link: a dashed line from the origin to a labelled point. box, ellipse: a region of half-widths `size`.
    diagonal: the box's diagonal. Arrows come from the move's equations.
    """

    form: Literal["link", "box", "ellipse", "diagonal"]
    at: str = ""
    label: str = ""
    size: str = ""


@dataclass(frozen=True)
class MoveKind:
    """One kind of move: its line of pseudocode, its sentence, its equations and its picture.

    The kernel must `note` exactly the `numbers` and `vectors`. The equations may use these, `origin` and
    `candidate`; a vector stands for its coordinate j. They end in `candidate`, or in `raw` if the box may clip it.
    `symbols` has the names that are not shown by their `usual_symbol`. The sentence and the verdicts may use the same
    names in braces, and {agent}, {partner}, {j}, {before} and {after}.

    `effect` is what happens to the population: the agent takes the candidate if it was kept, or always; or nothing
    changes; or the agents are sorted by cost; or the agent leaves, and the kernel sets its cost to NaN.
    """

    code: int
    phase: str
    line: str
    sentence: str
    equations: tuple[Equation, ...] = ()
    numbers: tuple[str, ...] = ()
    vectors: tuple[str, ...] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)
    shapes: tuple[Shape, ...] = ()
    effect: Literal["if-kept", "always", "none", "sort", "remove"] = "if-kept"
    evaluated: bool = True
    if_kept: str = "Kept: f goes from {before} to {after}."
    if_refused: str = "Refused: f would go from {before} to {after}."

    def __post_init__(self) -> None:
        vectors = {"origin", "candidate", *self.vectors}
        known = {*self.numbers, *vectors}
        worded = set(re.findall(r"{(\w+)}", self.sentence + self.if_kept + self.if_refused))
        unknown = (
            ({*self.symbols, *self.shown_symbols} - known)
            | (worded - known - {"agent", "partner", "j", "before", "after"})
            | ({name for shape in self.shapes for name in (shape.at, shape.size) if name} - vectors)
        )
        move = f"The move “{self.line.strip()}”"
        if unknown:
            raise ValueError(f"{move} uses {', '.join(sorted(unknown))}, which it does not declare.")
        if len(set(self.shown_symbols.values())) < len(self.shown_symbols):
            raise ValueError(f"{move} shows two names by one symbol: {self.shown_symbols}.")
        if self.equations and self.equations[-1].result not in ("raw", "candidate"):
            raise ValueError(f"{move} must end in an equation for raw or candidate.")

    @property
    def shown_symbols(self) -> dict[str, str]:
        names = sorted(name for equation in self.equations for name in equation.names)
        return {name: self.symbols.get(name) or usual_symbol(name) for name in names}

    def vary(self, **changes: Any) -> "MoveKind":
        return replace(self, **changes)


class Gauge(NamedTuple):
    """An internal quantity that can be plotted. `field` names it in the parameter record."""

    field: str
    label: str
    log: bool = False


class NamedSetting(NamedTuple):
    """A setting worth one click, and what to watch for in it. Parameters that it leaves out take their defaults."""

    name: str
    watch: str
    params: Mapping[str, Value]


class Gaussian(NamedTuple):
    """The distribution of centre + scales · (root @ z), where z is standard normal."""

    centre: Floats
    scales: Floats
    root: Floats

    def along(self, a: int, b: int) -> "Gaussian":
        """A copy of its marginal in two coordinates, with a triangular root."""
        rows = self.root.take((a, b), axis=0)
        (aa, ab), (_, bb) = (rows @ rows.T).tolist()
        lean = ab / math.sqrt(aa) if aa > 0.0 else 0.0
        root = np.array([[math.sqrt(aa), 0.0], [lean, math.sqrt(max(bb - lean**2, 0.0))]])
        return Gaussian(self.centre.take((a, b)), self.scales.take((a, b)), root)


class Scene(NamedTuple):
    """What an algorithm remembers besides its population, for the player to draw.

    `kernels` has rows of weight, centre and deviations. `drawn` is the key of `odds` that came up.
    """

    tabu: Floats | None = None
    tabu_radius: float = 0.0
    kernels: Floats | None = None
    gaussian: Gaussian | None = None
    ranked: bool = False
    odds: Mapping[str, float] | None = None
    drawn: str = ""
    groups: Ints | None = None
    group_names: tuple[str, ...] = ()
    informants: Ints | None = None  # a row for each agent: those that it hears, all through the run


class Demand(NamedTuple):
    """Roughly what one setting asks of the machine, for estimates and refusals.

    The start takes `start` evaluations, and an iteration takes `each`. An iteration also does `nanoseconds` of
    work that the algorithm's plain cost per evaluation leaves out, and the start `start_nanoseconds`.
    `peak_bytes` matters only if it can be large.
    """

    start: float
    each: float
    nanoseconds: float = 0.0
    peak_bytes: float = 0.0
    start_nanoseconds: float = 0.0


def one_per_agent(values: Mapping[str, Any], dim: int) -> Demand:
    """The demand of an algorithm that evaluates each agent once an iteration. Agents go by one of these names."""
    counts = (values.get(name) for name in ("colony", "particles", "population", "points"))
    agents = next((count for count in counts if isinstance(count, int) and count > 0), 20)
    return Demand(agents, agents, start_nanoseconds=8.0 * agents * dim)


@dataclass(frozen=True)
class Algorithm:
    """An algorithm: its source, parameters, pseudocode and readings, and the code that runs it.

    It runs only on problems of its `space`. `allocate(p, problem)` returns the state, which has the population as `x`
    and `f`, and anything else that the kernel needs from the `Problem`. `advance(gate, rng, state, p)` starts the run
    if need be, then iterates for as long as the gate lets it. `p` holds the parameters, the gauges and the `variables`.

    `nanoseconds` is a rough cost per evaluation, fixed and per coordinate, and `demand(values, dim)` adds what depends
    on the setting. `scene(state, p, before)` describes the iteration just run, given the shown coordinates of the
    population before it. `caution(values)` warns of legal parameters that cannot work well, and is shown beside the
    result. `short` is the abbreviation that people know, and `settings` are offered in Explore.
    """

    key: str
    name: str
    family: str
    summary: str
    source: str
    parameters: tuple[Parameter, ...]
    pseudocode: tuple[str | MoveKind, ...]
    allocate: Callable[[Record, Any], Any]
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
    caveat: str = ""
    settings: tuple[NamedSetting, ...] = ()
    demand: Callable[[Mapping[str, Any], int], Demand] = field(default=one_per_agent)
    caution: Callable[[Mapping[str, Value]], str] = field(default=lambda values: "")
    short: str = ""
    space: Space = BOX

    @property
    def short_name(self) -> str:
        """What people read where there is no room for the name: `label`, with the abbreviation for the key."""
        return (self.short or self.key) + self.label.removeprefix(self.key)

    @property
    def label(self) -> str:
        """The key, with the caveat that must accompany it wherever it appears."""
        return f"{self.key} ({self.caveat})" if self.caveat else self.key

    @functools.cached_property
    def moves(self) -> dict[int, MoveKind]:
        return {line.code: line for line in self.pseudocode if isinstance(line, MoveKind)}

    def seconds(self, values: Mapping[str, Value], dim: int, evaluations: float, objective_nanoseconds: float) -> float:
        """A rough cost of a run of so many evaluations."""
        (fixed, per_coordinate), demand = self.nanoseconds, self.demand(values, dim)
        iterations = math.ceil(max(0.0, evaluations - demand.start) / demand.each)
        plain = evaluations * (fixed + per_coordinate * dim + objective_nanoseconds)
        start = demand.start_nanoseconds * min(1.0, evaluations / max(demand.start, 1.0))
        return (start + plain + iterations * demand.nanoseconds) * 1e-9

    def check_memory(self, values: Mapping[str, Value], dim: int) -> None:
        needed = self.demand(values, dim).peak_bytes
        if needed > MOST_BYTES:
            text = (
                f" would need about {needed / 1e9:,.1f} GB of memory in {dim:,} dimensions with these settings, "
                f"and a run may take {MOST_BYTES / 1e9:g} GB. Lower the population or the dimension."
            )
            raise InputError(joined(message(self.key, self.short_name), text), "params")

    def resolve(self, given: Mapping[str, Any] | None = None) -> dict[str, Value]:
        values = resolve(self.parameters, given)
        if self.check:
            self.check(values)
        return values

    def as_record(self, values: Mapping[str, Value]) -> Record:
        return as_record(self.parameters, values, [*(gauge.field for gauge in self.gauges), *self.variables])

    def with_room_for(self, points: int, given: Mapping[str, Any] | None, problem: Any) -> dict[str, Value]:
        """As `resolve`. Unless its size is given, the population grows to hold so many start points."""

        def agents(values: Mapping[str, Value]) -> int:
            self.check_memory(values, problem.dim)
            return len(self.allocate(self.as_record(values), problem).f)

        values = self.resolve(given)
        if points < 2 or not self.compiled or (placed := agents(values)) >= points:
            return values
        most = placed
        for size in (each for each in self.parameters if isinstance(each, Integer)):
            # The population is about proportional to its size parameter, so no huge one needs to be tried.
            first = int(values[size.name])
            enough = 2 * (first or placed) * math.ceil(points / placed)  # A size of 0 leaves it to the algorithm.
            steps = range(first, min(size.high, enough) + 1, 1 + size.even)
            place = bisect.bisect_left(steps, points, key=lambda value, name=size.name: agents(values | {name: value}))  # type: ignore[misc]
            if place < len(steps):
                if size.name not in (given or {}):
                    return self.resolve(values | {size.name: steps[place]})
                advice = f"Give fewer points, or raise {size.name} to {steps[place]}."
                raise InputError(f"x0 has {points:,} points, but {self.key} starts with {placed:,}. {advice}", "x0")
            most = max(most, agents(values | {size.name: steps[-1]}))
        raise InputError(f"x0 has {points:,} points, but {self.key} can start with at most {most:,}.", "x0")

    def __repr__(self) -> str:
        return f"<Algorithm {self.label}: {self.name}>"

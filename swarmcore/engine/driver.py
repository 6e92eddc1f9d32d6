"""The Python side of the gate: sets a run up, advances it, and drains what it logs."""

import ctypes
import math
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from swarmcore.algorithms import check_fit
from swarmcore.arrays import Floats
from swarmcore.engine import history
from swarmcore.engine.moves import assign_columns, misnoted, slots
from swarmcore.engine.outbox import Outbox
from swarmcore.engine.stall import StallWatch, stall_caution
from swarmcore.errors import InputError, NeverFiniteError, real_number, whole_number
from swarmcore.kernels import feasibility
from swarmcore.kernels import gate as g
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.search import Search
from swarmcore.messages import joined, message
from swarmcore.problems.box import as_starts
from swarmcore.problems.problem import Problem

ENGINE_VERSION = 3
"""Part of every stored run's key. Raise it with any change that alters a seeded result."""

MAX_BUDGET = 10**15
MAX_SEED = 2**128 - 1
DEFAULT_EVALS_PER_DIM = 10_000
TOO_COSTLY = "a cost above 1e120, which is too large to rank under constraints"
_SECONDS_BETWEEN_SERVICES = 0.02
_STOP_REASONS = {
    g.OUT_OF_EVALUATIONS: "max_evals",
    g.OUT_OF_ITERATIONS: "max_iters",
    g.ON_TARGET: "target",
    g.CANCELLED: "cancelled",
    g.FAILED: "failed",
    g.RETURNED: "returned",
    g.OUT_OF_TIME: "max_seconds",
    g.STALLED: "stall",
    g.CALLED_OFF: "callback",
    g.INTERRUPTED: "interrupted",
}
_restore_error = ctypes.PYFUNCTYPE(None, *[ctypes.c_void_p] * 3)(("PyErr_Restore", ctypes.pythonapi))

Leg = tuple[int, Callable[[Floats], None] | None]
"""An iteration to run to, and who receives the moves on the way."""


@dataclass(frozen=True)
class Budget:
    """When a run ends: at the first of these that is met. `stall` counts evaluations since the last gain."""

    max_evals: int | None = None
    max_iters: int | None = None
    target: float | None = None
    max_seconds: float | None = None
    stall: int | None = None

    def __post_init__(self) -> None:
        for name in ("max_evals", "max_iters", "stall"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(name, getattr(self, name), 1, MAX_BUDGET))
        if self.target is not None:
            object.__setattr__(self, "target", real_number("target", self.target))
        if self.max_seconds is not None:
            object.__setattr__(self, "max_seconds", real_number("max_seconds", self.max_seconds, 1e-3, 1e9))


def _as_seed(seed: object) -> int:
    """The seed as a number, so that the result can name a seed that repeats it."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**48))
    return whole_number("seed", seed, 0, MAX_SEED)


def _address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


class Driver:
    """One run in progress. `optimize`, `Run`, traces and studies all advance it."""

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        params: Mapping[str, Any] | None,
        budget: Budget,
        seed: int | np.random.Generator | None,
        x0: Any = None,
    ) -> None:
        check_fit(algorithm, problem)
        self.problem = problem
        self.algorithm = algorithm
        self.starts = as_starts(x0, problem.bounds, problem.integrality)
        self.params = algorithm.with_room_for(len(self.starts), params, problem)
        self.seed = _as_seed(seed)
        self.rng = np.random.Generator(np.random.SFC64(self.seed))
        self.p = algorithm.as_record(self.params)
        algorithm.check_memory(self.params, problem.dim)
        try:
            self.state = algorithm.allocate(self.p, problem)
        except MemoryError:
            raise self._out_of_memory() from None
        self.gate = np.zeros(1, g.GATE)[0]
        optimum = None if problem.optimum_f is None else problem.sign * problem.optimum_f
        self._outbox = Outbox(self.gate, optimum, budget.max_seconds)
        self.on_iteration: Callable[[], object] | None = None  # heard only by `follow`
        self._called: list[Callable[[], None]] = []
        self._connect_problem(optimum)
        self._connect_constraints()
        self._connect_starts()
        self._set_budget(budget)
        number_slots, vector_slots = slots(algorithm)
        self._set(
            service=id(self._outbox),
            number_slots=number_slots,
            row_size=g.HEAD + number_slots + vector_slots * problem.dim,
            partner=g.NOBODY,
            coordinate=g.ALL_COORDINATES,
            best_f=math.inf,
        )

    def __reduce_ex__(self, protocol: Any) -> NoReturn:
        """Refuse to be copied. The gate holds addresses in this process's memory, which a copy would go on using."""
        raise TypeError(
            "A Run cannot be copied or pickled. Its `result` can be, and a new Run with the same seed repeats it."
        )

    def _out_of_memory(self) -> InputError:
        algorithm = message(self.algorithm.key, self.algorithm.short_name)
        rest = f" in {self.problem.dim:,} dimensions. Lower the population or the dimension."
        return InputError(joined("The machine ran out of memory for ", algorithm, rest), "params")

    def _set(self, **fields: float) -> None:
        for name, value in fields.items():
            self.gate[name] = value

    def _for_the_gate(self, function: Callable[[], None]) -> int:
        self._called.append(function)  # the gate holds only its address
        return id(function)

    def _answering(self, function: Callable[[Floats], float]) -> int:
        """How the gate asks a Python function about a point."""
        gate, outbox, point = self.gate, self._outbox, self.gate["rounded"][: self.problem.dim]

        def answer() -> None:
            gate["python_value"] = function(point)

        def answer_in_time() -> None:
            answer()
            outbox.check_time()  # any call may be the slow one

        return self._for_the_gate(answer if outbox.max_seconds is None else answer_in_time)

    def _connect_problem(self, optimum: float | None) -> None:
        problem, gate = self.problem, self.gate
        self._set(dim=problem.dim, sign=problem.sign, optimum=math.nan if optimum is None else optimum)
        low, high = problem.search_box.T
        for name, values in (("lo", low), ("hi", high), ("width", high - low)):
            gate[name][: problem.dim] = values
        if not problem.native or problem.constraints or problem.integrality.any():
            gate["detour"], gate["whole"][: problem.dim] = True, problem.integrality
        if problem.native:
            self._set(objective=problem.native.address, data=problem.native.data.ctypes.data)
        else:
            self._set(python_objective=self._answering(problem.call_function))
        if problem.noisy:
            self._noise = np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(1,)))
            interface = self._noise.ctypes
            self._set(noise_draw=_address(interface.next_double), noise_state=interface.state_address)

    def _connect_constraints(self) -> None:
        problem, gate = self.problem, self.gate
        if not problem.constraints:
            return
        self._set(constrained=True, best_violation=math.inf)
        natives = [each.native for each in problem.constraints if each.native]
        if not len(natives) == len(problem.constraints) <= g.COMPILED_CONSTRAINTS:
            self._set(python_violation=self._answering(problem.violation_at))
            return
        self._set(compiled_constraints=len(natives))
        for place, (native, constraint) in enumerate(zip(natives, problem.constraints, strict=True)):
            gate["constraint"][place], gate["constraint_data"][place] = native.address, native.data.ctypes.data
            gate["tolerance"][place] = problem.tolerance if constraint.is_equality[0] else math.nan

    def _connect_starts(self) -> None:
        gate, starts = self.gate, self.starts

        def next_start() -> None:
            gate["work"][: starts.shape[1]] = starts[gate["evaluations"]]

        if isinstance(self.state, Search):
            self.state._starts = starts
        elif len(starts):
            self._set(starts=len(starts), python_start=self._for_the_gate(next_start))

    def _set_budget(self, budget: Budget) -> None:
        fallback = g.NO_LIMIT if budget.max_iters or budget.max_seconds else DEFAULT_EVALS_PER_DIM * self.problem.dim
        max_evals = budget.max_evals or fallback
        self._stall, self._stall_watch = budget.stall, StallWatch(self.gate, budget.stall, bool(len(self.starts)))
        self._set(
            max_evals=max_evals,
            stall=g.NO_LIMIT,
            last_evaluation=max_evals,
            stop_at_last=g.OUT_OF_EVALUATIONS,
            max_iters=budget.max_iters or g.NO_LIMIT,
            target=math.nan if budget.target is None else self.problem.sign * budget.target,
        )

    @property
    def evaluations(self) -> int:
        return int(self.gate["evaluations"])

    @property
    def iteration(self) -> int:
        return int(self.gate["iteration"])

    @property
    def bad_points(self) -> int:
        return int(self.gate["bad_points"])

    @property
    def finished(self) -> bool:
        return bool(self.gate["stop"] != g.RUNNING)

    @property
    def stop_reason(self) -> str | None:
        return _STOP_REASONS.get(int(self.gate["stop"]))

    @property
    def caution(self) -> str:
        """A reason to doubt how the run ended, if there is one."""
        if self._stall is None or self.stop_reason != "stall":
            return ""
        return stall_caution(self._stall, self.population()[0], self.problem.upper - self.problem.lower)

    @property
    def is_compiling(self) -> bool:
        return getattr(self.algorithm.advance, "signatures", None) == []

    @property
    def share_done(self) -> float:
        counted = max(self.evaluations / self.gate["max_evals"], self.iteration / self.gate["max_iters"])
        return float(max(counted, self._outbox.share_of_time))

    @property
    def violation(self) -> float:
        """The best point's violation. If it is not zero, no feasible point has been found."""
        return float(self.gate["best_violation"])

    @property
    def best_f(self) -> float:
        """The worst possible value, until there is a feasible point."""
        return self.problem.sign * (math.inf if self.violation else float(self.gate["best_f"])) + 0.0

    @property
    def best_x(self) -> Floats:
        return np.array(self.gate["best_x"][: self.problem.dim])

    def population(self) -> tuple[Floats, Floats]:
        """Positions and values of the agents that have been placed so far. Infeasible ones have the worst value."""
        placed = ~np.isnan(self.state.f)
        costs = feasibility.split(self.state.f[placed])[0] if self.problem.constraints else self.state.f[placed]
        return self.problem.rounded(self.state.x[placed]), self.problem.sign * costs

    def history(self, limit: int = history.RUN_ROWS) -> Floats:
        """Rows of (evaluations, iteration, best value), up to the latest evaluation."""
        rows = self._outbox.all_improvements()
        if len(rows) and rows[-1, 0] < self.evaluations:
            rows = np.concatenate([rows, [[self.evaluations, self.iteration, rows[-1, 2]]]])
        return history.thin(rows, self._outbox.optimum, limit) * [1.0, 1.0, self.problem.sign]

    def cancel(self) -> None:
        """End the run soon. Safe from any thread."""
        self._outbox.cancelled = True
        self.gate["countdown"] = 0  # a kernel can overwrite this only if it is quick, and then its call is soon

    def end(self, reason: int) -> None:
        """End the run for this reason. Call it only between two calls of `advance`."""
        self._set(stop=reason)

    def _begin_leg(self, iteration: int, on_moves: Callable[[Floats], None] | None) -> None:
        self._outbox.on_moves = on_moves
        if on_moves and not self.gate["recording"]:
            assign_columns(self.gate, self.algorithm)
        self._set(pause_iteration=iteration, recording=on_moves is not None, gain=0.0)

    def follow(self, legs: Iterator[Leg]) -> None:
        """As `advance` over each leg in turn, but from inside the kernel: entering it costs more than a short leg."""
        if self.on_iteration:
            self._follow_in_steps(legs, self.on_iteration)
            return

        def carry_on() -> None:
            self._outbox.hand_over_moves()
            if leg := next(legs, None):
                self._begin_leg(*leg)

        try:
            for iteration, on_moves in legs:
                self._set(at_pause=0 if self._stall_watch.is_waiting else id(carry_on))
                self.advance(iteration, on_moves=on_moves)
        finally:
            self._set(at_pause=0)

    def _follow_in_steps(self, legs: Iterator[Leg], on_iteration: Callable[[], object]) -> None:
        for last, on_moves in legs:
            while not self.finished:
                self.advance(min(last, self.iteration + 1), on_moves=on_moves)
                if last or self.finished:  # the start alone is no iteration
                    on_iteration()
                if self.iteration >= last:
                    break

    def advance(
        self,
        iteration: int = g.NO_LIMIT,
        evaluations: int = g.NO_LIMIT,
        on_moves: Callable[[Floats], None] | None = None,
    ) -> None:
        """Run until `iteration` is complete, or the iteration that reaches `evaluations`, or the end.

        `on_moves` turns recording on, and receives the rows of the move log.
        """
        watch = self._stall_watch
        while watch.is_waiting and not self.finished:
            self._run_kernel(min(iteration, watch.next_iteration), evaluations, on_moves)
            if not self.finished:
                watch.look(self.state.f)
                self._check_some_value()
            if self.iteration >= iteration or self.evaluations >= evaluations:
                return
        if not self.finished:
            self._run_kernel(iteration, evaluations, on_moves)

    def _run_kernel(self, iteration: int, evaluations: int, on_moves: Callable[[Floats], None] | None) -> None:
        # Only the main thread hears Ctrl-C; the others need the GIL just often enough to be cancelled.
        period = _SECONDS_BETWEEN_SERVICES * (1 if threading.current_thread() is threading.main_thread() else 5)
        if self._outbox.max_seconds:
            period = min(period, self._outbox.max_seconds / 50)
            self._set(service_every=max(1, self.gate["service_every"]))  # to begin with, trust no estimate
        if not self.gate["service_every"]:
            many = 1e9
            seconds = self.algorithm.seconds(self.params, self.problem.dim, many, self.problem.nanoseconds)
            every = max(1, int(period * many / seconds))
            self._set(service_every=every, countdown=every)
        if self._outbox.cancelled:
            self._set(countdown=0)
        self._outbox.pace(period)
        self._set(pause_evals=evaluations)
        self._begin_leg(iteration, on_moves)
        try:
            self.algorithm.advance(self.gate, self.rng, self.state, self.p)
        except g.Stop:
            pass
        except BaseException as error:
            self.gate["stop"] = g.FAILED
            if isinstance(error, MemoryError):
                raise self._out_of_memory() from error
            if isinstance(error, g.MisnotedError):
                raise misnoted(self.gate, self.algorithm) from None
            raise
        if self.gate["stop"] == g.FAILED:
            _restore_error(*self.gate["error"].tolist())  # raises what the callback raised
        self._outbox.hand_over_moves()
        self._outbox()
        self._check_some_value()

    def _check_some_value(self) -> None:
        if self.finished and self.gate["infinite_points"] == self.evaluations and self.stop_reason != "cancelled":
            culprit, gave = "The objective", "NaN or infinity"
            if self.problem.constraints:
                culprit, gave = "The objective or a constraint", f"NaN or infinity, or {TOO_COSTLY}"
            tried = "the only evaluation" if self.evaluations == 1 else f"all {self.evaluations:,} evaluations"
            raise NeverFiniteError(
                f"{culprit} was never finite: {tried} gave {gave}. Check the function and its bounds.",
                "function",
            )

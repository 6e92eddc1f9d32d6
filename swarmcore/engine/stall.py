"""The rule that ends a run after so many evaluations without a gain, once the search has had its chance.

The gate does the counting. Until the search has overtaken its start, a lack of gains says nothing, so the count waits.
"""

import math

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats, Record
from swarmcore.kernels import gate as g

_FEW_ITERATIONS = 10
_GATHERED = 1e-3  # of each side of the box


class StallWatch:
    """Looks at the population after the start and after each iteration, for as long as it `is_waiting`.

    A random start is overtaken by the first gain. The user's `x0` may be far ahead of the other agents, so it is
    overtaken only when half of them are as good. If the better half stops improving before that, the run has stalled.
    """

    def __init__(self, gate: Record, stall: int | None, has_x0: bool) -> None:
        self._gate, self._stall, self._has_x0 = gate, stall or g.NO_LIMIT, has_x0
        self.is_waiting = stall is not None
        self._iteration = -1  # The last that was looked at.
        self._start_cost = math.inf
        self._records = np.empty(0)  # The lowest cost that each rank has had.
        self._last_record = 0

    @property
    def next_iteration(self) -> int:
        """The one after which it wants to look. The start is iteration 0."""
        return self._iteration + 1

    def _note_records(self, ranked: Floats) -> None:
        records = np.full(len(ranked), math.inf)
        records[: len(self._records)] = self._records[: len(ranked)]
        if (ranked < records).any() or self._iteration == 0:
            self._last_record = int(self._gate["evaluations"])
        self._records = np.minimum(ranked, records)

    def _count_from_now(self) -> None:
        gate, last = self._gate, self._gate["evaluations"] + self._stall
        self.is_waiting, gate["stall"] = False, self._stall
        if last < gate["max_evals"]:
            gate["last_evaluation"], gate["stop_at_last"] = last, g.STALLED

    def look(self, costs: Floats) -> None:
        """Check the population's costs, which are NaN for agents that are not placed."""
        gate, best = self._gate, float(self._gate["best_f"])
        if gate["iteration"] == self._iteration:
            return
        self._iteration = int(gate["iteration"])
        placed = np.sort(costs[~np.isnan(costs)])
        better_half = placed[: len(placed) // 2 + 1]
        self._note_records(np.append(best, better_half))
        if self._iteration == 0:
            self._start_cost = best
            if not self._has_x0:
                gate["stall"] = self._stall  # The gate begins to count at its next gain.
        elif not self._has_x0 and best < self._start_cost:
            self.is_waiting = False
        elif self._has_x0 and len(placed) and better_half[-1] <= self._start_cost:
            self._count_from_now()
        elif gate["evaluations"] - self._last_record >= self._stall:
            gate["stop"] = g.STALLED


def stall_caution(stall: int, positions: Floats, sides: Floats) -> str:
    """A warning if a stall may have ended the run too soon.

    While the agents are spread out, a few iterations without a gain are usual.
    """
    agents = len(positions)
    enough = _FEW_ITERATIONS * agents
    if stall >= enough or (np.subtract(*np.percentile(positions, (75, 25), axis=0)) <= _GATHERED * sides).all():
        return ""
    return (
        f"A stall of {wording.count(stall, 'evaluation')} is short for {agents:,} agents that are still spread out, "
        f"so the search may have ended early. Try {enough:,} or more."
    )

"""What Python does when a running kernel calls on it: empty the gate's buffers, and watch the clock."""

import math
import time
from collections.abc import Callable

import numpy as np

from swarmcore.arrays import Floats, Record
from swarmcore.engine import history
from swarmcore.kernels import gate as g


class Outbox:
    """The callback of a running kernel. It is not part of the driver, since a cycle would keep the gate alive."""

    def __init__(self, gate: Record, optimum: float | None, max_seconds: float | None) -> None:
        self.gate = gate
        self.optimum = optimum
        self.improvements = np.empty((0, 3))
        self.on_moves: Callable[[Floats], None] | None = None
        self.cancelled = False
        self._period = self._since = 0.0
        self._ticks = 0
        self.max_seconds, self.share_of_time, self._began = max_seconds, 0.0, math.nan

    def pace(self, period: float) -> None:
        """Ask to be called about every `period` seconds, by the speed from now on."""
        self._period, self._since, self._ticks = period, time.perf_counter(), self._ticks_so_far()

    def _ticks_so_far(self) -> int:
        return int(self.gate["evaluations"] + self.gate["iteration"])

    def _follow_the_clock(self) -> None:
        """Adjust how many evaluations pass between calls, since an estimate of their cost can be far out."""
        elapsed = time.perf_counter() - self._since
        if elapsed > self._period / 4:
            every = max(1, int((self._ticks_so_far() - self._ticks) * self._period / elapsed))
            self.gate["service_every"], self.gate["countdown"] = every, min(every, self.gate["countdown"])
            self.pace(self._period)

    def check_time(self) -> None:
        """Stop the run if its time is up. The time counts from the first call, so compiling is not included."""
        if self.max_seconds is None:
            return
        gate, now = self.gate, time.perf_counter()
        self._began = now if math.isnan(self._began) else self._began
        self.share_of_time = min((now - self._began) / self.max_seconds, 1.0)
        if gate["max_evals"] == gate["max_iters"] == g.NO_LIMIT:  # with a count to go by, the clock steers nothing
            gate["share_of_time"] = self.share_of_time
        if self.share_of_time == 1.0 and gate["stop"] == g.RUNNING:
            gate["stop"] = g.OUT_OF_TIME

    def __call__(self) -> None:
        gate = self.gate
        self._follow_the_clock()
        self.check_time()
        if gate["improved"] == g.IMPROVEMENT_ROWS:
            self.improvements = history.thin(self.all_improvements(), self.optimum, history.RUN_ROWS)
            gate["improved"] = 0
        if gate["row"] + gate["row_size"] > g.LOG_SIZE:
            self.hand_over_moves()
        if self.cancelled and gate["stop"] == g.RUNNING:
            gate["stop"] = g.CANCELLED

    def all_improvements(self) -> Floats:
        return np.concatenate([self.improvements, self.gate["improvements"][: self.gate["improved"]]])

    def hand_over_moves(self) -> None:
        gate = self.gate
        if self.on_moves and gate["row"]:
            self.on_moves(gate["log"][: gate["row"]].reshape(-1, gate["row_size"]).copy())
        gate["row"] = 0

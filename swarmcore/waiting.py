"""For whoever waits on long work: a progress bar in a notebook, and what there is to show after Ctrl-C.

The bar's thread looks at the work from outside, so the work itself is neither changed nor slowed.
"""

import contextlib
import contextvars
import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from swarmcore import wording
from swarmcore.summaries import AS_TEXT

Status = Callable[[], tuple[float, str]]
"""Gives the share that is done, and what is going on."""

PATIENCE, PERIOD = 1.0, 0.25
COMPILING = "Compiling, which only the first run needs"


class _Wait:
    def __init__(self, status: Status) -> None:
        self.status, self.began, self.shown = status, time.monotonic(), False
        self.context = contextvars.copy_context()  # by which the kernel knows whose cell an output is
        self._first: tuple[float, float] | None = None

    def _left(self, share: float) -> str:
        """By the pace since the work was first seen to move, which leaves compiling and stored runs out."""
        now = time.monotonic()
        self._first = self._first or ((now, share) if share else None)
        if not self._first or now - self._first[0] < PATIENCE or not self._first[1] < share < 1:
            return ""
        return f", about {wording.duration((now - self._first[0]) * (1 - share) / (share - self._first[1]))} left"

    def bundle(self) -> dict[str, str]:
        share, words = self.status()
        words += self._left(share)
        bar = f'<progress value="{share:.3f}" style="width: 16em; margin-right: 0.8em"></progress>'
        return {"text/plain": words, "text/html": f"<div {AS_TEXT}>{bar}{html.escape(words)}</div>"}


class _Bar:
    """One thread serves a whole loop of short runs, and one output a whole cell."""

    def __init__(self) -> None:
        self.wait: _Wait | None = None
        self._lock = threading.Lock()
        self._watching = False
        self._output: Any = None
        self._cell: int | None = None

    def begin(self, wait: _Wait, shell: Any) -> None:
        with self._lock:
            self.wait = wait
            if not self._watching:
                threading.Thread(target=self._watch, args=(shell,), daemon=True).start()
                self._watching = True

    def end(self) -> None:
        wait, self.wait = self.wait, None
        with self._lock:
            if wait and wait.shown:
                self._output.update({}, raw=True)

    def _watch(self, shell: Any) -> None:
        while True:
            time.sleep(PERIOD)
            with self._lock:
                if (wait := self.wait) is None:
                    self._watching = False
                    return
                if time.monotonic() - wait.began >= PATIENCE:
                    wait.context.run(self._draw, wait, shell.execution_count)

    def _draw(self, wait: _Wait, cell: int) -> None:
        if cell == self._cell:
            self._output.update(wait.bundle(), raw=True)
        else:
            display = sys.modules["IPython.display"].display
            self._output, self._cell = display(wait.bundle(), raw=True, display_id=True), cell
        wait.shown = True


_bar = _Bar()


def _notebook() -> Any:
    """The kernel's shell, if this is a notebook. IPython is then loaded already."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell if getattr(shell, "kernel", None) and "IPython.display" in sys.modules else None


class _Note(str):
    """Tells our note on an exception from those of the user's code."""


def attach(error: BaseException, result: object, note: str) -> None:
    """The exception takes the result so far with it, in place of that of any work further in.

    A notebook has no `except` to catch it, so it is told where to look. The user's own `result` and notes are kept.
    """
    notes = getattr(error, "__notes__", [])
    others = [each for each in notes if not isinstance(each, _Note)]
    if hasattr(error, "result") and len(others) == len(notes):
        return
    if result is not None and _notebook():
        note += " To have it here, run: import sys; sys.last_value.result"
    vars(error).update(result=result, __notes__=[*others, _Note(note)])


@contextlib.contextmanager
def progress_shown(status: Status) -> Iterator[None]:
    """Outside a notebook it does nothing. Of work within work, only the outermost has a bar."""
    if not (shell := _notebook()) or _bar.wait or threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        _bar.begin(_Wait(status), shell)
        yield
    finally:
        _bar.end()

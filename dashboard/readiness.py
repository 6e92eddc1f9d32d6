"""Gets the first picture's code ready before anything else, and the rest in the background."""

import atexit
import functools
import importlib
import subprocess
import sys
import threading

from swarmcore import benchmark, optimize

QUIET_SECONDS = 2.0  # leaves the processor to the browser while it draws the first picture
_ready = threading.Event()


def is_ready() -> bool:
    return _ready.is_set()


def get_ready() -> None:
    problem = benchmark("rastrigin")
    problem(optimize(problem, "abc", max_iters=1, seed=0).best_x)
    _ready.set()


def _prepare() -> None:
    # Another process, because compiling holds the GIL. Its work reaches this one through the disk cache.
    compiler = subprocess.Popen([sys.executable, "-m", "swarmcore.warm_up"], stderr=subprocess.DEVNULL)
    atexit.register(compiler.kill)
    for module in ("pandas", "scipy.stats"):
        importlib.import_module(module)
    compiler.wait()


@functools.cache
def prepare_the_rest() -> None:
    timer = threading.Timer(QUIET_SECONDS, _prepare)
    timer.daemon = True
    timer.start()

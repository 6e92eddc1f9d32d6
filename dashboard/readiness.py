"""Gets the first picture's code ready before anything else, and the rest in the background."""

import atexit
import functools
import gc
import importlib
import subprocess
import threading
import time

from swarmcore import warm_up

QUIET_SECONDS = 3.0  # leaves the processor to the browser while it draws the first picture
UNVISITED_SECONDS = 10.0
_ready, _starting = threading.Event(), threading.Lock()
_compilers: list["subprocess.Popen[bytes]"] = []


def is_ready() -> bool:
    return _ready.is_set()


def _compiler() -> "subprocess.Popen[bytes]":
    """Another process, because compiling holds the GIL. Its work reaches this one through the disk cache."""
    with _starting:
        if not _compilers:
            _compilers.append(warm_up.start_in_background())
            atexit.register(_compilers[0].kill)
        return _compilers[0]


def get_ready() -> None:
    if warm_up.is_first_start():
        _compiler()
    gc.disable()  # collecting would take a twentieth of the time
    try:
        warm_up.compile_first_picture()
    finally:
        gc.enable()
    _ready.set()


def _prepare() -> None:
    compiler = _compiler()
    for module in ("pandas", "scipy.stats"):
        importlib.import_module(module)
    gc.freeze()  # or each full collection walks every library's objects, while all visitors wait
    compiler.wait()


@functools.cache
def prepare_the_rest() -> None:
    timer = threading.Timer(QUIET_SECONDS, _prepare)
    timer.daemon = True
    timer.start()


def prepare_everything() -> None:
    """For a server's start. The first page usually asks for the rest sooner, but none may come for a while."""
    get_ready()
    time.sleep(UNVISITED_SECONDS)
    prepare_the_rest()

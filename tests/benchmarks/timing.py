import contextlib
import os
import statistics
import tempfile
import time
from unittest import mock


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(works, rounds=7):
    """The median seconds of each work. They take turns, so that all meet the same noise."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


@contextlib.contextmanager
def empty_store():
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, SWARMLAB_STORE=folder):
        yield folder

"""A registered objective or algorithm as it was at one moment."""

import copy
import functools
import hashlib
import importlib
import pickle
import sys
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.problems.native import Native
from swarmcore.problems.problem import Problem

PYTHON = "Python"
_locks: dict[tuple[str, str], threading.RLock] = {}


class CannotOpenError(InputError):
    """This process cannot run what the caller froze."""


def _version(library: str) -> str:
    if library == PYTHON:
        return f"{sys.version_info.major}.{sys.version_info.minor}"
    return str(getattr(importlib.import_module(library), "__version__", ""))


def _one_at_a_time(function: Callable[[Floats], Any], lock: threading.RLock) -> Callable[[Floats], Any]:
    def call(point: Floats) -> Any:
        with lock:
            return function(point)

    return call


_open_once = functools.lru_cache(maxsize=128)(pickle.loads)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A frozen copy of the user's code. `certain` says that equal fingerprints mean equal results.

    What could not be copied has an `obstacle`, and keeps the `original` in place of `frozen` bytes.
    """

    name: str
    fingerprint: str
    certain: bool = False
    frozen: bytes = field(default=b"", repr=False)
    versions: tuple[tuple[str, str], ...] = ()
    stateless: bool = False
    obstacle: str = ""
    original: Any = None

    @classmethod
    def of(cls, name: str, thing: Any) -> "Snapshot":
        from swarmcore.snapshots.freezer import Freezer  # few programs need cloudpickle

        freezer, stateless = Freezer(), isinstance(thing, Problem) and thing.is_compiled
        try:
            freezer.dump(thing)
            frozen = freezer.buffer.getvalue()
            (_open_once if stateless else pickle.loads)(frozen)
            libraries = sorted((freezer.libraries & sys.modules.keys()) - sys.stdlib_module_names)
            versions = tuple((library, _version(library)) for library in (PYTHON, *libraries))
        except Exception as error:  # pickling runs the objects' own code, which may raise anything
            return cls(name, uuid.uuid4().hex, obstacle=str(error) or type(error).__name__, original=thing)
        fingerprint = hashlib.sha256(frozen + repr(versions).encode()).hexdigest()[:32]
        return cls(name, fingerprint, freezer.certain, frozen, versions, stateless)

    def __getstate__(self) -> dict[str, Any]:
        """So that a finished study can be pickled, whatever its objective holds."""
        return vars(self) | {"original": None}

    def lock(self, purpose: str) -> threading.RLock:
        """Shared by everything in this process that goes by the name."""
        return _locks.setdefault((self.name, purpose), threading.RLock())

    def open(self) -> Any:
        """A fresh copy, where one can be made."""
        if self.obstacle:
            return self.original
        try:
            for library, version in self.versions:
                if _version(library) != version:
                    raise ImportError(f"it has {library} {_version(library)}, and the study has {version}")
            return (_open_once if self.stateless else pickle.loads)(self.frozen)
        except Exception as error:
            raise CannotOpenError(f"A worker cannot run {self.name}: {error}.", "scheduler") from error

    def open_problem(self) -> Problem:
        """A copy of the problem for one run, in any thread. Copies that may share a library's state take turns."""
        problem: Problem = self.open()
        if problem.is_compiled:
            return problem
        if self.obstacle:
            problem = copy.copy(problem)
            problem.constraints = tuple(map(copy.copy, problem.constraints))
        lock = threading.RLock() if self.certain else self.lock("call")
        if not isinstance(problem.func, Native):
            problem.func = _one_at_a_time(problem.func, lock)
        for constraint in problem.constraints:
            if not isinstance(constraint.function, Native):
                constraint.function = _one_at_a_time(constraint.function, lock)
        return problem


class Registered:
    """Something of the user's. Its snapshot is taken when first needed, and stands until `forget_all`."""

    _era = 0

    def __init__(self, name: str, thing: Any) -> None:
        self.name, self.thing = name, thing
        self._taken: tuple[int, Snapshot] | None = None
        self._lock = threading.Lock()

    @property
    def snapshot(self) -> Snapshot:
        with self._lock:
            if self._taken is None or self._taken[0] != Registered._era:
                self._taken = Registered._era, Snapshot.of(self.name, self.thing)
            return self._taken[1]

    @staticmethod
    def forget_all() -> None:
        Registered._era += 1

    def __reduce__(self) -> Any:
        """It stays in this process, and arrives elsewhere as None. Runs take their snapshots along instead."""
        return type(None), ()

"""Whose code a module is, and whether what it gives depends on its arguments alone."""

import importlib.util
import sys
import sysconfig
from pathlib import Path
from types import ModuleType

import numpy as np

_NOT_THE_USERS = (Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1])
_PURE_MODULES = (
    *("builtins", "math", "cmath", "operator", "_operator", "functools", "_functools", "itertools", "statistics"),
    *(
        "collections",
        "_collections",
        "heapq",
        "_heapq",
        "bisect",
        "_bisect",
        "fractions",
        "copy",
        "copyreg",
        "types",
        "typing",
    ),
    *("abc", "enum", "dataclasses", "_thread", "__future__", "cloudpickle", "numpy"),
    *(f"scipy.{part}" for part in ("constants", "fft", "integrate", "interpolate", "linalg", "signal", "special")),
    *(f"scipy.optimize.{part}" for part in ("_optimize", "_minimize", "_minpack_py", "_zeros_py", "_lsq")),
    *(f"swarmcore.problems.{part}" for part in ("problem", "constraints", "benchmarks", "designs")),
    *("swarmcore.problems.formulas", "swarmcore.problems.formula_problem"),
    *("swarmcore.kernels.parameters", "swarmcore.snapshots", "scipy._lib", "scipy._external"),
)
IMPURE_NAMES = frozenset(
    {
        *("open", "input", "breakpoint", "io", "datasets", "vars", "getattr", "attrgetter", "methodcaller"),
        *("eval", "exec", "globals", "__import__", "__globals__", "__builtins__"),
        *("load", "loadtxt", "genfromtxt", "fromfile", "fromregex", "memmap", "open_memmap", "DataSource", "NpzFile"),
        *("load_library", "datetime64", "default_rng", "qmc_quad", "clarkson_woodruff_transform"),
    }
)
"""The ways from the pure modules to files, the clock, chance, and code that is named only at run time."""


def is_users_file(file: str) -> bool:
    path = Path(file).resolve()
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    return not installed and not any(path.is_relative_to(folder) for folder in _NOT_THE_USERS)


def is_users(module: ModuleType) -> bool:
    """True of Python source that is not installed: it can change while its name and version stay."""
    names = vars(module)
    if names.get("__name__") == "__main__":
        return True
    if file := names.get("__file__"):
        return file.endswith(".py") and is_users_file(file)
    return any(map(is_users_file, names.get("__path__", ()))) or sys.modules.get(module.__name__) is not module


def imports_users_module(name: str) -> bool:
    top = name.partition(".")[0]
    if top in sys.modules:
        return is_users(sys.modules[top])
    found = importlib.util.find_spec(top)
    return found is not None and (found.origin is None or (found.has_location and is_users_file(found.origin)))


def module_name(thing: object) -> str:
    if isinstance(thing, ModuleType):
        return thing.__name__
    name = getattr(thing, "__module__", None) if callable(thing) else None
    return name if isinstance(name, str) else type(thing).__module__


def is_pure(thing: object) -> bool:
    """Whether a library's object is known to be pure. What is not known to be pure is taken not to be."""
    if isinstance(thing, np.ufunc) or thing is getattr:  # pickle fetches built-in methods with getattr
        return True
    if callable(thing) and getattr(thing, "__name__", "") in IMPURE_NAMES:
        return False
    return f"{module_name(thing)}.".startswith(tuple(f"{name}." for name in _PURE_MODULES))

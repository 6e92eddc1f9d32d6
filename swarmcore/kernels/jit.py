"""How we compile: no reference counting, no GIL, and a disk cache that notices edits to callees."""

import contextlib
import functools
import hashlib
import pickle
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, ccallback
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) kernels cannot allocate, and array views cost nothing.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


_IMPORT = re.compile(rb"^from swarmcore\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def _kernel_sources(path: Path) -> frozenset[bytes]:
    """Digests of this file and of all that it imports, so far as they hold kernels."""
    source = path.read_bytes() if path.is_file() else b""
    if b"kernels.jit" not in source and b"numba" not in source:
        return frozenset()
    digests = frozenset([hashlib.sha256(source).digest()])
    for module, names in _IMPORT.findall(source):
        place = Path(__file__).parents[1].joinpath(*module.decode().split("."))
        for each in (place, *(place / name for name in re.findall(r"\w+", names.decode()))):
            digests |= _kernel_sources(each.with_suffix(".py"))
    return digests


class _CheckedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """A damaged file counts as missing. So does one that another process filled for another signature."""

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # a damaged pickle can raise anything
            return {}

    def save(self, key: Any, data: Any) -> None:
        super().save(key, zlib.compress(self._dump((key, data)), 1))  # for its checksum: damaged code would crash

    def load(self, key: Any) -> Any:
        try:
            saved_key, data = pickle.loads(zlib.decompress(super().load(key)))
        except Exception:
            return None
        return data if saved_key == key else None


class _PackageCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba stamps a function with its own file alone; we add the files of the kernels that it may call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = (self._impl.locator.get_source_stamp(), sorted(_kernel_sources(Path(function.__code__.co_filename))))
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load without Numba's compiler, which is slow to import. Cached code needs only its runtime."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs a recompile, not the run
            super().save_overload(signature, data)


def _cache_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    with contextlib.suppress(RuntimeError):  # no writable folder anywhere: compile in each process
        compiled._cache = _PackageCache(function)


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A kernel on the path of every evaluation, where passing its arrays would cost more than its work."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


@inlined
def natural(index: int) -> int:
    """An index or size that is not negative. Told so, the compiler leaves out the code that counts from the end."""
    return index & (2**31 - 1)


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    _cache_on_disk(compiled, function)
    return cast(Function, compiled)


def is_on_disk(function: Any) -> bool:
    """Whether an entry has been compiled into the cache, from today's sources."""
    return isinstance(function._cache, _PackageCache) and bool(function._cache._cache_file._load_index())


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, to be called through its `address`."""
    options = {"error_model": "numpy"}
    compiled = ccallback.CFunc(function, (signature.args, signature.return_type), {}, options)
    _cache_on_disk(compiled, function)
    compiled.compile()
    return compiled

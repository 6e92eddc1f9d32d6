"""A pickler whose copies share nothing with the original, and which notes what it could not vouch for."""

import functools
import io
import pickle
import re
import sys
import threading
from types import FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from swarmcore.problems.native import Native
from swarmcore.snapshots.origins import is_pure, is_users, is_users_file, module_name
from swarmcore.snapshots.reading import is_self_contained

MAX_MEGABYTES = 250
_IMPORT_MACHINERY = ("__builtins__", "__cached__", "__loader__", "__spec__")
_PARTLY_PURE = r"swarmcore|scipy|scipy\.optimize.*"  # judged by what the code takes from them
_CACHED_FUNCTION = type(functools.cache(print))
_registering = threading.RLock()


class _Module:
    """A copied module. Unlike a real one, it can share its names with its copied functions."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__dict__ = names


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _is_view(array: Any) -> bool:
    base = array.base
    return type(base) is np.ndarray and base.flags.forc and array.size > 0 and not base.dtype.hasobject


class _Buffer(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() + len(data) > MAX_MEGABYTES * 1e6:
            raise pickle.PicklingError(f"it holds more than {MAX_MEGABYTES} MB")
        return super().write(data)


class Freezer(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles the user's code.

    `certain` stays true while the bytes and the `libraries` settle all that the copy will do.
    """

    def __init__(self) -> None:
        self.buffer = _Buffer()
        super().__init__(self.buffer, protocol=4)
        self.certain = True
        self.libraries: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, Native):
            raise pickle.PicklingError("it holds compiled code")
        if isinstance(thing, ModuleType):
            return self._module(thing)
        if isinstance(thing, MethodType | staticmethod | classmethod):  # judged by their parts, which come next
            return NotImplemented
        if isinstance(thing, FunctionType | type):
            return self._definition(thing)
        if type(thing) is np.ndarray and _is_view(thing):  # pickle would part a view from the array that it shows
            base: Any = thing.base
            return np.ndarray, (thing.shape, thing.dtype, base, thing.ctypes.data - base.ctypes.data, thing.strides)
        if isinstance(thing, _CACHED_FUNCTION) and self._is_users(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if not self._is_users(type(thing)):
            self._note(thing)
        elif isinstance(thing.__reduce_ex__(4), str):
            raise pickle.PicklingError(f"a {type(thing).__name__} is pickled by name alone")
        return NotImplemented

    @staticmethod
    def _is_users(thing: Any) -> bool:
        module = sys.modules.get(module_name(thing))
        return module is None or is_users(module)

    def _note(self, thing: object) -> None:
        self.certain &= is_pure(thing)
        self.libraries.add(module_name(thing).partition(".")[0])

    def _module(self, module: ModuleType) -> Any:
        if not is_users(module):
            if not re.fullmatch(_PARTLY_PURE, module.__name__):
                self.certain &= is_pure(module)
            self.libraries.add(module.__name__.partition(".")[0])
            return NotImplemented
        if "__getattr__" in vars(module):
            raise pickle.PicklingError(f"the module {module.__name__} makes its names on demand")
        names = {name: value for name, value in vars(module).items() if name not in _IMPORT_MACHINERY}
        return _Module, (self.globals_ref.setdefault(id(vars(module)), {}),), names

    def _by_value(self, thing: Any) -> Any:
        """cloudpickle would only name what can be imported, and a worker would import the file as it is by then."""
        module = sys.modules.get(module_name(thing))
        with _registering:
            if module is None or module.__name__ in cloudpickle.list_registry_pickle_by_value():
                return super().reducer_override(thing)
            cloudpickle.register_pickle_by_value(module)
            try:
                return super().reducer_override(thing)
            finally:
                cloudpickle.unregister_pickle_by_value(module)

    def _definition(self, thing: Any) -> Any:
        reduced = self._by_value(thing) if self._is_users(thing) else super().reducer_override(thing)
        if reduced is NotImplemented or len(reduced) == 2:  # named, and not copied
            self.certain &= not self._is_users(thing)
            self._note(thing)
        elif isinstance(thing, FunctionType):
            file = thing.__code__.co_filename
            if is_users_file(file) or not file.endswith(("dataclasses.py", "reprlib.py")):
                self.certain &= is_self_contained(thing)
        elif not issubclass(thing, BaseException):  # the caller's `except` must still know an exception's class
            # With its tracking id, a class would load as the original, and have its attributes overwritten.
            make, (*head, _, extra), *rest = reduced
            return make, (*head, None, extra), *rest
        return reduced

"""Machine code for an entry point that works on NumPy arrays, compiled and cached by Numba."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
from numba.core import event

OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_dispatchers: list[object] = []
"""Each owns the machine code of an entry point."""


class NotCachedError(Exception):
    pass


class Refusal(event.Listener):
    """Stops a compilation as it begins; loading from the cache is not one."""

    def __init__(self, dispatcher: object) -> None:
        self.dispatcher = dispatcher

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self.dispatcher:
            raise NotCachedError

    def on_end(self, ended: Any) -> None:
        pass


def numba_type(hint: Any) -> Any:
    """For a number, an annotated array or a named tuple of these."""
    if get_origin(hint) is Annotated:
        _, dimensions, element = get_args(hint)
        return numba.types.Array(numba.from_dtype(element), dimensions, "C")
    if issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([numba_type(each) for each in fields], hint)
    return numba.typeof(hint())


def _dispatcher(function: Any, folder: Path) -> tuple[Any, tuple[Any, ...]]:
    """With the function's signature."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        _dispatchers.append(numba.njit(function, cache=True, **OPTIONS))  # type: ignore[call-overload]
    finally:
        config.CACHE_DIR = usual
    *parameters, _ = get_type_hints(function, include_extras=True).values()
    return _dispatchers[-1], tuple(map(numba_type, parameters))


def load(function: Any, folder: Path) -> Callable[..., Any] | None:
    """`None` if the cache lacks it."""
    dispatcher, signature = _dispatcher(function, folder)
    try:
        with event.install_listener("numba:compile", Refusal(dispatcher)):
            entry: Callable[..., Any] = dispatcher.compile(signature)
    except NotCachedError:
        return None
    return entry


def build(function: Any, folder: Path) -> Callable[..., Any]:
    dispatcher, signature = _dispatcher(function, folder)
    entry: Callable[..., Any] = dispatcher.compile(signature)
    return entry

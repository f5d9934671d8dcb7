"""Getting compiled code without making a run wait for the compiler.

Code that is not in the cache is compiled by a process of its own, which finishes the job even if
the run ends first. A thread would hold up the searches, and could not be stopped.
"""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
from numba.core import event

from scheduling.engine.compiler import STRUCTS
from scheduling.engine.compiler.lowering import OPTIONS, StructType, register_kernels

ENGINE = Path(__file__).parents[1]
SOURCES = ("compiler", "time", "instance", "schedule", "search/local", "search/special/kernels")
"""The packages that hold compiled code. A change in any of them starts a new cache."""
Entry = Callable[..., Any]

_loaded: dict[Entry, Entry] = {}
_compilers: dict[Entry, subprocess.Popen[bytes]] = {}
_lock = threading.Lock()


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


def cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield ENGINE / "__pycache__"
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "planloom"
    # A folder of its own, since the cache holds code. The compiler's process inherits it.
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="planloom-")
    yield Path(os.environ["NUMBA_CACHE_DIR"])


@cache
def cache_folder() -> Path:
    """The first that can be written, named for the sources: Numba notices only an entry's file."""
    files = sorted(path for folder in SOURCES for path in (ENGINE / folder).glob("*.py"))
    digest = sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
    for root in cache_roots():
        with suppress(OSError):
            (folder := root / f"compiled-{digest}").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    raise OSError("No folder can be written for the compiled search")


def type_of(hint: Any) -> Any:
    """Numba's type for a struct, a number, an annotated array or a named tuple of these."""
    if get_origin(hint) is Annotated:
        _, dimensions, element = get_args(hint)
        return numba.types.Array(numba.from_dtype(element), dimensions, "C")
    if STRUCTS.get(hint.__name__) is hint:
        return StructType(hint.__name__)
    if issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([type_of(each) for each in fields], hint)
    return numba.typeof(hint())


def _load(function: Entry, *, compiling: bool) -> Entry:
    register_kernels()
    *parameters, _ = get_type_hints(function, include_extras=True).values()
    signature = tuple(map(type_of, parameters))
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())  # type: ignore[attr-defined]
    try:
        dispatcher: Any = numba.njit(function, cache=True, **OPTIONS)  # type: ignore[call-overload]
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]
    with event.install_listener("numba:compile", Refusal(None if compiling else dispatcher)):
        entry: Entry = dispatcher.compile(signature)
    return entry


def compiled(function: Entry, *, wait: bool = False) -> Entry | None:
    """An entry point as machine code, which takes a struct as its address in `Memory`.

    `None` while another process compiles it, unless the caller would rather `wait`.
    """
    with _lock:
        compiler = _compilers.get(function)
        if function in _loaded or (compiler and compiler.poll() is None and not wait):
            return _loaded.get(function)
        try:
            _loaded[function] = _load(function, compiling=wait or compiler is not None)
        except NotCachedError:
            _compilers[function] = _start_compiler(function)
        return _loaded.get(function)


def _start_compiler(function: Entry) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", __name__, function.__module__, function.__name__]
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(  # noqa: S603 - our own interpreter and module
        command, cwd=ENGINE.parents[1], stdin=nowhere, stdout=nowhere, stderr=nowhere
    )


if __name__ == "__main__":
    compiled(getattr(import_module(sys.argv[1]), sys.argv[2]), wait=True)

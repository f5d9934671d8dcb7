"""Getting compiled code without making a run wait for the compiler.

Code that is not in the cache is compiled by a process of its own, which finishes the job even if
the run ends first. A thread would hold up the searches, and could not be stopped.
"""

import os
import re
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
from types import ModuleType
from typing import Any

from scheduling.engine.compiler import KERNELS

ENGINE = Path(__file__).parents[1]
ROOT = ENGINE.parents[1]
IMPORT = re.compile(r"^from (scheduling\.engine[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
Entry = Callable[..., Any]

_loaded: dict[Entry, Entry] = {}
_compilers: dict[Entry, subprocess.Popen[bytes]] = {}
_lock = threading.Lock()
"""Never held while code is compiled."""


@cache
def cache_root() -> Path:
    """The first of the usual folders that can be written."""
    for root in usual_roots():
        with suppress(OSError):
            root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root).close()
            return root
    return Path(tempfile.mkdtemp(prefix="planloom-"))


def usual_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield ENGINE / "__pycache__"
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "planloom"
    with suppress(AttributeError, OSError):
        # The cache holds code, so no other user may have made this folder or write to it.
        (private := Path(tempfile.gettempdir(), f"planloom-{os.getuid()}")).mkdir(
            0o700, exist_ok=True
        )
        status = private.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            yield private


def sources_of(module: str) -> dict[str, bytes]:
    """The text of a module, and of all the engine's modules that it imports, directly or not."""
    found: dict[str, bytes] = {}
    names = [module]
    while names:
        stem = ROOT.joinpath(*(name := names.pop()).split("."))
        for path in (stem.with_suffix(".py"), stem / "__init__.py"):
            if name not in found and path.is_file():
                found[name] = path.read_bytes()
                for package, members in IMPORT.findall(found[name].decode()):
                    names += package, *(f"{package}.{m}" for m in re.findall(r"\w+", members))
    return found


@cache
def cache_folder(function: Entry) -> Path:
    """Named for all the sources, since Numba notices a change only in an entry point's own file."""
    sources = sources_of(function.__module__) | sources_of(backend(function).__name__)
    digest = sha256(b"".join(text for _, text in sorted(sources.items()))).hexdigest()
    return cache_root() / f"compiled-{digest[:16]}"


def backend(function: Entry) -> ModuleType:
    """Imported here, since Numba takes half a second and many runs do without it."""
    return import_module(f"{__package__}.{'structs' if function in KERNELS else 'arrays'}")


def _load(function: Entry) -> None:
    """From the cache, if it is there."""
    if entry := backend(function).load(function, cache_folder(function)):
        _loaded[function] = entry


def _compile(function: Entry) -> Entry:
    return _loaded.setdefault(function, backend(function).build(function, cache_folder(function)))


def compiled(function: Entry, *, wait: bool = False) -> Entry | None:
    """An entry point as machine code, which takes a struct as its address in `Memory`.

    `None` while another process compiles it, unless the caller would rather `wait`. Even then
    that process does the work: Numba compiles under a lock that other threads need for loading.
    """
    with _lock:
        compiler = _compilers.get(function)
        ended = compiler is not None and compiler.poll() is not None
        if function not in _loaded and (compiler is None or ended):
            _load(function)
        if function in _loaded:
            return _loaded[function]
        if compiler is None:
            compiler = _compilers[function] = _start_compiler(function)
        elif ended:
            del _compilers[function]
    if ended and not wait:
        raise RuntimeError(
            f"{function.__module__} could not be compiled: "
            "`python -m scheduling.engine.search.entry_points` shows why"
        )
    if ended:
        # Here the compiler's error can be seen.
        return _compile(function)
    if wait:
        compiler.wait()
        return compiled(function, wait=True)
    return None


def _start_compiler(function: Entry) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", __name__, function.__module__, function.__name__]
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(  # noqa: S603 - our own interpreter and module
        command,
        cwd=ROOT,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache_root())},
        stdin=nowhere,
        stdout=nowhere,
        stderr=nowhere,
        start_new_session=True,  # Ctrl+C ends a run with its best plan, and is not meant for this.
    )


if __name__ == "__main__":
    _compile(getattr(import_module(sys.argv[1]), sys.argv[2]))

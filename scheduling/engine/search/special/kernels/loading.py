"""Getting a kernel ready without making a run wait for the compiler.

A kernel that is not in Numba's cache is compiled by a process of its own, which finishes the job
even if the run ends first. A thread would hold up the other searches, and could not be stopped.
"""

import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

from numba import typeof
from numba.core import event

from scheduling.engine.search.special.kernels.arrays import specimen

ROOT = Path(__file__).parents[5]

_compilers: dict[str, subprocess.Popen[bytes]] = {}
_lock = threading.Lock()


class NotCachedError(Exception):
    pass


class Refusal(event.Listener):
    """Stops a compilation as it begins; loading from the cache is not one."""

    def __init__(self, kernel: object) -> None:
        self.kernel = kernel

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self.kernel:
            raise NotCachedError

    def on_end(self, ended: Any) -> None:
        pass


def kernel_of(module: str) -> Any:
    return import_module(f"{__package__}.{module}").search


def compile_now(module: str) -> None:
    kernel = kernel_of(module)
    *parameters, _ = get_type_hints(kernel.py_func, include_extras=True).values()
    kernel.compile(tuple(typeof(specimen(kind)) for kind in parameters))


def is_ready(module: str) -> bool:
    """Loads the module's kernel if it is cached, and else sees that it is being compiled."""
    with _lock:
        if compiler := _compilers.get(module):
            if compiler.poll() is None:
                return False
            compile_now(module)  # From the cache, unless that cannot be written.
            return True
        try:
            with event.install_listener("numba:compile", Refusal(kernel_of(module))):
                compile_now(module)
        except NotCachedError:
            command, nowhere = [sys.executable, "-m", __name__, module], subprocess.DEVNULL
            _compilers[module] = subprocess.Popen(  # noqa: S603 - our own interpreter and module
                command, cwd=ROOT, stdin=nowhere, stdout=nowhere, stderr=nowhere
            )
            return False
        return True


if __name__ == "__main__":
    compile_now(sys.argv[1])

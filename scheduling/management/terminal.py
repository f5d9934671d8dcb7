"""What a command that searches shows and listens to while it runs."""

import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.management.base import OutputWrapper

Show = Callable[[float, float | None, float | None], None]


@contextmanager
def progress_line(stream: OutputWrapper) -> Iterator[Show]:
    """Gives a function that shows seconds, objective and bound on one line of a terminal."""

    def write(text: str) -> None:
        if stream.isatty():
            stream.write(f"\r\x1b[K{text}", style_func=str, ending="")
            stream.flush()

    def show(seconds: float, objective: float | None, bound: float | None) -> None:
        figures = {"best": objective, "bound": bound}
        known = [f"{name} {value:,.1f}" for name, value in figures.items() if value is not None]
        write("   ".join([f"{seconds:6.1f} s", *known, "(Ctrl+C keeps the best so far)"]))

    write("Making a first plan ...")
    # Routine log lines would break into it.
    logging.disable(logging.INFO if stream.isatty() else logging.NOTSET)
    try:
        yield show
    finally:
        logging.disable(logging.NOTSET)
        write("")


@contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl+C calls `stop`; a second one ends the command as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        # The command is about to end, and collecting a large plan's objects takes seconds.
        gc.freeze()
        stop()

    usual = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def abandon_search() -> None:
    """The last call of a process whose work is done: exits at once if a thread is still busy.

    SCIP cannot be interrupted within one linear program, nor Numba while it compiles. Python would
    wait for such a thread, and as a daemon it could abort the process during the shutdown.
    """
    if threading.active_count() > 1:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)

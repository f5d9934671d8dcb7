"""Excel and OpenDocument workbooks."""

import pickle
import subprocess
import sys
from pathlib import Path

from masterdata.exchange import limits
from masterdata.exchange.files import Upload
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Style
from masterdata.exchange.sheets import Grid
from masterdata.models.fields import plain_text

_READER = "masterdata.exchange.readers.workbook_process"
_PACKAGES = Path(__file__).parents[3]


def read_grids(upload: Upload) -> list[Grid]:
    """Reads in a process of its own, with its memory and time capped.

    A workbook of a few kilobytes can describe billions of cells, and the library that reads it
    ends the whole process when it runs out of memory.
    """
    caps = (limits.WORKBOOK_MEMORY_BYTES, limits.CELLS)
    command = [sys.executable, "-m", _READER, *map(str, caps)]
    try:
        done = subprocess.run(  # noqa: S603
            command,
            cwd=_PACKAGES,
            input=upload.data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        cause = f"Reading it takes longer than the limit of {limits.WORKBOOK_SECONDS} seconds."
        raise UnreadableError(Place(upload.name), cause) from None
    if done.returncode:
        raise UnreadableError(Place(upload.name), _cause(done.stderr.decode(errors="replace")))
    return [
        Grid(f"{upload.name} [{plain_text(name)}]", name, Style.WORKBOOK, lines)
        for name, lines in pickle.loads(done.stdout)  # noqa: S301 - written by our own process
    ]


def _cause(complaint: str) -> str:
    if any(sign in complaint for sign in ("memory allocation", "MemoryError", "Cell limit")):
        return f"Its sheets span more cells than the limit of {limits.CELLS:,}."
    last = complaint.strip().rpartition("\n")[2]
    detail = last.partition(": ")[2] or last
    return f"The workbook is damaged or protected by a password: {detail[:200]}"

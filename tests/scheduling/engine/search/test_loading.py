"""A run never compiles a kernel itself while it is on the clock."""

import os
import subprocess
import sys

import pytest

from scheduling.engine.search.special.kernels import loading, warm_up

SCRIPT = """
from scheduling.engine.search.special.kernels import loading
ready = loading.is_ready("lines")
print(ready, len(loading.kernel_of("lines").signatures), len(loading._compilers))
for compiler in loading._compilers.values():
    compiler.kill()
"""


def answer(**environment):
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(
        command, cwd=loading.ROOT, env=os.environ | environment, text=True
    )


@pytest.mark.processes
def test_a_cached_kernel_is_loaded_and_any_other_is_left_to_another_process(tmp_path):
    warm_up()
    assert answer().split() == ["True", "1", "0"]
    assert answer(NUMBA_CACHE_DIR=str(tmp_path)).split() == ["False", "0", "1"]

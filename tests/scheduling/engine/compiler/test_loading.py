"""Compiled code comes from the cache or from another process, wherever the cache has to be."""

import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest

from scheduling.engine.compiler import loading

SOURCE = "def double(number: int) -> int:\n    return 2 * number\n"


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """Makes the loader forget all that it has, as in a new process."""

    def forget():
        monkeypatch.setattr(loading, "_loaded", {})
        monkeypatch.setattr(loading, "_compilers", {})
        loading.cache_root.cache_clear()
        loading.cache_folder.cache_clear()

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    forget()
    yield forget
    forget()


@pytest.fixture
def double(monkeypatch, tmp_path, fresh):
    """An entry point that the compiler's process can import."""
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    yield __import__("doubling").double
    del sys.modules["doubling"]


@pytest.fixture
def nowhere(monkeypatch, tmp_path, fresh):
    """Nothing can be made under a file, not even by root."""
    (blocked := tmp_path / "file").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setattr(loading, "ENGINE", blocked)
    monkeypatch.setenv("HOME", str(blocked))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / f"planloom-{os.getuid()}"


@pytest.mark.processes
def test_another_process_compiles_and_the_next_run_finds_its_code(
    double, fresh, nowhere, monkeypatch
):
    monkeypatch.setattr(loading, "_compile", None)
    assert loading.compiled(double) is None
    assert loading.compiled(double, wait=True)(21) == 42
    fresh()
    assert loading.compiled(double)(4) == 8
    assert list(nowhere.rglob("*.nbc"))


@pytest.mark.processes
def test_a_thread_that_waits_for_the_compiler_holds_up_no_other(double, monkeypatch):
    compiler = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    started = threading.Event()
    monkeypatch.setattr(loading, "_start_compiler", lambda _: started.set() or compiler)
    waiter = threading.Thread(target=lambda: loading.compiled(double, wait=True), daemon=True)
    waiter.start()
    started.wait()
    assert loading.compiled(double) is None
    compiler.communicate(b"\n")
    waiter.join()
    assert loading.compiled(double)(1) == 2


@pytest.mark.processes
def test_a_timed_run_is_told_of_a_compiler_that_failed(double, monkeypatch):
    (compiler := subprocess.Popen([sys.executable, "-c", "exit(1)"])).wait()
    monkeypatch.setattr(loading, "_start_compiler", lambda _: compiler)
    assert loading.compiled(double) is None
    with pytest.raises(RuntimeError, match="doubling could not be compiled"):
        loading.compiled(double)


def test_a_folder_that_others_can_write_to_is_not_trusted(nowhere):
    nowhere.mkdir()
    nowhere.chmod(0o777)
    assert loading.cache_root() != nowhere
    assert os.access(loading.cache_root(), os.W_OK)


def test_a_change_in_an_imported_module_starts_a_new_cache(fresh, monkeypatch, tmp_path):
    monkeypatch.setattr(loading, "ROOT", tmp_path)
    (package := Path(tmp_path, "scheduling", "engine")).mkdir(parents=True)
    (package / "entry.py").write_text("from scheduling.engine import (\n    rules,\n)\n")
    (package / "rules.py").write_text("from scheduling.engine.limits import MOST\n")

    def entry():
        pass

    entry.__module__ = "scheduling.engine.entry"

    def folder_after(name, text):
        (package / name).write_text(text)
        fresh()
        return loading.cache_folder(entry)

    first = folder_after("limits.py", "MOST = 1")
    assert (
        folder_after("unrelated.py", "MOST = 2") == first != folder_after("limits.py", "MOST = 2")
    )

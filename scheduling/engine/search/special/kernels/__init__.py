"""The local searches' inner loops, compiled with Numba. They see arrays and nothing else.

Numba's cache notices a change only in the file of the entry point. After changing a module that
holds helpers alone, clear this package's `__pycache__`.
"""

MODULES = ("lines", "critical_path", "campaigns", "task_list")
"""Each has one entry point, `search`."""


def warm_up() -> None:
    """Compiles every kernel into Numba's cache, so that every run has them from its start."""
    from scheduling.engine.search.special.kernels.loading import compile_now

    for module in MODULES:
        compile_now(module)

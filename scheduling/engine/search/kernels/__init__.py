"""The local searches' inner loops, compiled with Numba. They see arrays and nothing else."""

from typing import get_type_hints


def warm_up() -> None:
    """Compiles every kernel into Numba's cache, so that no later run has to."""
    from numba import typeof

    from scheduling.engine.search.kernels import campaigns, critical_path, lines
    from scheduling.engine.search.kernels.arrays import specimen

    for kernel in (lines.anneal, critical_path.search, campaigns.anneal):
        *parameters, _ = get_type_hints(kernel.py_func, include_extras=True).values()
        kernel.compile(tuple(typeof(specimen(kind)) for kind in parameters))

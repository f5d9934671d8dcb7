"""The search for cheap lots. Only `solver.solve` imports it: it loads OR-Tools and Numba."""

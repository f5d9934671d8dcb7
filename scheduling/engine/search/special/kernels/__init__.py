"""The accelerators' inner loops, compiled with Numba. They see arrays and nothing else."""

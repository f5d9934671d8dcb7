"""Measurements of Planloom against public problems and its peers. See docs/benchmarks.md."""

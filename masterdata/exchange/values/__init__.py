"""Cells to values: the spellings of numbers, dates and durations that offices use."""

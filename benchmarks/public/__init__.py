"""Public scheduling problems: their file formats, and how each becomes Planloom's tables."""

"""Working on a stored plan: warm starts, edits, explanations and promises."""

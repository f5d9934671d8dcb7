"""A schedule, the decoder that places work on it, the objective, and retiming."""

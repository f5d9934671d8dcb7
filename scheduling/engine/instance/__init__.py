"""What there is to schedule: resources, setup matrices, modes and the graph of steps."""

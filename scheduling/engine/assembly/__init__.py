"""A schedule on its board to a `Plan`: activities, tasks, pegging, findings and figures."""

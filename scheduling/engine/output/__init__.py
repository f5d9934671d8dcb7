"""A schedule on its schedule to a `Plan`: activities, tasks, pegging, findings and figures."""

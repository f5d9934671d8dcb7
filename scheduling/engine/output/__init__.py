"""From a network and its schedule to a `Plan`: activities, tasks, pegging, findings and figures."""

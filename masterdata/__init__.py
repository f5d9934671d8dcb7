"""What planners tell us."""

"""What any correct planner makes of frePPLe's own example files."""

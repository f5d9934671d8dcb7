"""What planners read from a plan, worked out once for the pages and the API. No Django here."""

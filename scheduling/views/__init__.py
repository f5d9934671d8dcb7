"""The pages on which planners read and change plans."""

"""The REST API for runs and plans."""

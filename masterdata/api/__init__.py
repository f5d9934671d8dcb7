"""The REST API for the tables, imports, exports and the data check."""

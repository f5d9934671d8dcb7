"""A reader for each format. All of them give rows, and none writes to the database."""

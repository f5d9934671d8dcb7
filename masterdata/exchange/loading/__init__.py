"""From rows to the database: matched, checked in memory, then written at once."""

"""The time grid, calendars and the arithmetic of working time."""

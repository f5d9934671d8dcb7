"""Lots to times: the board that holds a schedule, and the searches that improve it."""

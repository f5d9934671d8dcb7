"""Lots to times: the schedule that holds a schedule, and the searches that improve it."""

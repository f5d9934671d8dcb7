"""The CP-SAT model of some bookings, with all the others fixed. A module holds a rule family.

It leaves out technicians, holds and periods, and counts changeovers in clock time. So it allows
more than the rules do: its bounds are true, and its schedules go through `replay`.
"""

"""The shop floor: its state at a later moment, and rolling the master data forward to it."""

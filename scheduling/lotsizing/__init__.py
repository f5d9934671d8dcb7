"""Lot sizing as a kind of run: its snapshot, its work, its files and the lots that it releases."""

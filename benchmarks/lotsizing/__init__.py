"""Lot sizing on a bakery's folders and on pigment sequencing files."""

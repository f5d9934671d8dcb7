"""The stored plant as a whole: its clock, its working weeks and how its records connect."""

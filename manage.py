#!/usr/bin/env python
"""Planloom's commands, run from a checkout. The installed `planloom` command is the same."""

from planner.cli import main

if __name__ == "__main__":
    main()

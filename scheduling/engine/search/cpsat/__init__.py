"""The CP-SAT model of the lots in hand, with a module for each rule, and two searches on it.

`model.py` lists the rules. docs/cpsat.md has the formulation.
"""

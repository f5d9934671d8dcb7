"""Accelerators for two shapes of problem: job shops under `makespan`, and campaigns of cycles.

Each simplifies the rules into a kernel's arrays. Its answers are only proposals, which the decoder
places and scores.
"""

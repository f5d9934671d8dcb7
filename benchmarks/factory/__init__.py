"""Whole factories, each built from a known plan in which nothing is late.

A plant is drawn first, and its lots are dispatched. The sales orders, the opening stock and the
purchases are then read off that schedule, so the least possible lateness is 0.
"""

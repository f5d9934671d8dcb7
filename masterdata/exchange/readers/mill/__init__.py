"""A yarn mill's five files."""

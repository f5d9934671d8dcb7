"""The planning engine: a frozen `Problem` in, a frozen `Plan` out. No Django, no I/O."""

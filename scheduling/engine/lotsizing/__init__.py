"""Daily lot sizing: how much of each product each line makes each day. See docs/lot-sizing.md."""

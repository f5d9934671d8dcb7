"""Local searches: each module turns a board into a kernel's arrays, and its answer into bookings."""

"""Local searches: a board becomes a kernel's arrays, and the kernel's answer bookings."""

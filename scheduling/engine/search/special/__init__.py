"""Local searches: a schedule becomes a kernel's arrays, and the kernel's answer bookings."""

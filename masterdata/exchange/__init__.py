"""Files in and out: readers -> rows -> one validating loader, and writers."""

"""frePPLe's XML."""

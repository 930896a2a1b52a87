"""A student's copy of the course: making it, updating it, and opening it."""

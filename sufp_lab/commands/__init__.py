"""Forwards released imports to `sufp_course`."""

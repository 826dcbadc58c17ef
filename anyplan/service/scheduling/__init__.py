"""Whose slice is next, the workers that run it, and the deadlines."""

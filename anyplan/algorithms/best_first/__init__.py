"""Searches that always expand the best node of one open list."""

"""Searches that expand only a few nodes at each depth."""

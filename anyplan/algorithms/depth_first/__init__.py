"""Searches that keep only the present path."""

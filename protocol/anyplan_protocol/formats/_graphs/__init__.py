"""Readers of the files that hold a graph."""

"""Reads the objects of other libraries by their shape, without importing those libraries."""

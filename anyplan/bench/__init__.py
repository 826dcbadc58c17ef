"""Benchmarks. They drive the same Search objects as the server does."""

def now() -> float:
    """Seconds on the monotonic clock, read without the GIL."""

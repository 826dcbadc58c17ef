"""The server: the trio loop does I/O and timers, and workers run the slices."""

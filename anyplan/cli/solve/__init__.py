"""`anyplan solve`."""

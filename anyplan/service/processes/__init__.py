"""A process for each search in a user's own domain."""

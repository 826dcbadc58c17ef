"""The commands `anyplan` and `anyplan-server`."""

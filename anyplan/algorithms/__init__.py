"""The Search contract, and one file for each algorithm."""

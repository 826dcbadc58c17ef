"""The Domain contract, and one file for each domain: its rules and heuristics."""

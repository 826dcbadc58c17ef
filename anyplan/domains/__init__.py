"""A folder for each domain, with its rules, its heuristics and any searches of its own."""

"""Tasks in the formats of the planning competitions."""

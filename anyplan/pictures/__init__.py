"""Pictures of a plan on its map. Only `saving` and `course` may be imported without loading numpy."""

"""Pictures of a plan on its map. Only `saving` may be imported without loading numpy."""

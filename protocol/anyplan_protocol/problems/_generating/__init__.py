"""Makes the maps and levels of seeded problems."""

"""What outlives a search: kept maps, the tables that are made from them, and the memory budget."""

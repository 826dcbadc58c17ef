"""The Search contract, the base for searches over stored nodes, and what a driver needs round them."""

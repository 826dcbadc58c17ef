"""Files of motion primitives, which are the short moves that a vehicle can make."""

def just_below(cost: float) -> float:
    """A cost is less than this one only if it is below the value returned."""

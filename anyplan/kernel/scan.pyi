from anyplan.kernel.view import View

MOST_NESTING: int

def skip(view: View, start: int, end: int, most_values: int, enough_bytes: int) -> tuple[int, int]:
    """Passes over whole values, until it has that many, that many bytes, or one that runs past `end`.

    Returns where it stopped, and how many it passed. Raises ValueError for what is not msgpack,
    and RecursionError past MOST_NESTING.
    """

"""A user's domain whose states are far larger than `sys.getsizeof` says. A case gives this file to `--domain`."""

_BYTES_IN_A_STATE = 50_000
_STATES = 12_000  # 600 MB, so that a server that fails to stop the search does not fill the machine


class HeavyStates:
    """A binary tree, with the goal at its last leaf."""

    name = "heavy-states"
    start = (1, b"")

    def successors(self, state: tuple[int, bytes]) -> list[tuple[int, tuple[int, bytes], int]]:
        children = (child for child in (2 * state[0], 2 * state[0] + 1) if child <= _STATES)
        return [(child, (child, b"x" * _BYTES_IN_A_STATE), 1) for child in children]

    def is_goal(self, state: tuple[int, bytes]) -> bool:
        return state[0] == _STATES

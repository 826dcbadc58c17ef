"""Offers the last plan to the next search, so that the robot does not swing between routes that are equally good."""

from typing import Any

_REJOIN_CELLS = 10  # a robot that is further than this from its plan gains little from it


def rest_of_plan(start: tuple[int, int], old_start: tuple[int, int], plan: list[Any]) -> list[Any] | None:
    """A hint from `start`, or None. The planner ignores one that is not legal, so this need not look at the map."""
    if start == old_start or not plan:
        return plan or None
    x, y = start
    distance, nearest = min(((step[0] - x) ** 2 + (step[1] - y) ** 2, -index) for index, step in enumerate(plan))
    if distance == 0:
        return plan[1 - nearest :] or None
    if len(plan[0]) > 2 or distance > _REJOIN_CELLS**2:  # a vehicle cannot step sideways to its plan
        return None
    dx, dy = plan[-nearest][0] - x, plan[-nearest][1] - y
    count = max(abs(dx), abs(dy))
    way_back = [
        [x + (2 * dx * n + count) // (2 * count), y + (2 * dy * n + count) // (2 * count)] for n in range(1, count)
    ]
    return way_back + plan[-nearest:]

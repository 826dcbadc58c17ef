"""The A* that a user would write with `heapq`, in place of using anyplan."""

import heapq
import itertools
import math
from typing import Any


def plain_astar(rules: Any) -> tuple[list[Any], float] | None:
    """The cheapest plan and its cost. Ties go to the lower h, as anyplan's do, so both expand about as many states."""
    successors, is_goal, h, push, pop = rules.successors, rules.is_goal, rules.h, heapq.heappush, heapq.heappop
    order = itertools.count()
    queue = [(0, 0, next(order), 0, rules.start)]
    least = {rules.start: 0}
    came_from: dict[Any, Any] = {}
    while queue:
        _, _, _, g, state = pop(queue)
        if g > least[state]:
            continue
        if is_goal(state):
            plan = []
            while state in came_from:
                state, action = came_from[state]
                plan.append(action)
            return plan[::-1], g
        for action, child, cost in successors(state):
            child_g = g + cost
            if child_g < least.get(child, math.inf):
                least[child], came_from[child] = child_g, (state, action)
                left = h(child)
                push(queue, (child_g + left, left, next(order), child_g, child))
    return None

"""Draws trips across a floor, and scores the answers to them."""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

from anyplan.bench.field.answers import COST_TOLERANCE, Answer, false_answer
from anyplan.bench.field.robots.costmap import Costmap, Robot
from anyplan.bench.field.robots.planner import fresh_planner
from anyplan_protocol import InputError
from anyplan_protocol.messages import Result
from anyplan_protocol.problems._problem import Cell

_LEAST_SPAN = 0.25  # of the floor's longer side: shorter trips would flatter a search that stops at its goal
_DRAWS_A_TRIP = 200


class Trip(NamedTuple):
    start: Cell
    goal: Cell
    best: Result  # optimal

    @property
    def least_cost(self) -> float:
        assert self.best.cost is not None
        return self.best.cost

    @property
    def route(self) -> list[Cell]:
        return route_of(self.best)


def route_of(result: Result) -> list[Cell]:
    return [(x, y) for x, y in result.plan or ()]


def draw_far_ends(costmap: Costmap, draw: random.Random, trips: int) -> Iterator[tuple[Cell, Cell]]:
    """Pairs of free cells that lie far apart. On a usual floor, there are many more of them than `trips`."""
    for _ in range(_DRAWS_A_TRIP * trips):
        start, goal = costmap.draw_free_cell(draw), costmap.draw_free_cell(draw)
        if math.dist(start, goal) >= _LEAST_SPAN * max(costmap.values.shape):
            yield start, goal


def draw_trips(costmap: Costmap, robot: Robot, seed: int, count: int) -> list[Trip]:
    """Trips that have a plan. They are solved on a server of their own, so that no timed server has seen them."""
    draw, trips = random.Random(seed), []
    with fresh_planner(costmap.floor, robot) as planner:
        for start, goal in draw_far_ends(costmap, draw, count):
            if (best := planner.prove(start, goal)).status == "optimal":
                trips.append(Trip(start, goal, best))
            if len(trips) == count:
                return trips
    cause = "too few trips that cross a quarter of it are open to a robot of this radius"
    raise InputError("bad_problem", f"{costmap.floor.name}: {cause}")


def quality(costmap: Costmap, trip: Trip, answer: Answer) -> float:
    """The least cost over the answer's, or 0 if the answer is late or has no whole plan. A false answer is an error."""
    result, least = answer.result, trip.least_cost
    if fault := _fault(costmap, trip, answer):
        raise false_answer(f"from {list(trip.start)} to {list(trip.goal)} on {costmap.floor.name}, {fault}")
    return min(1.0, least / result.cost) if answer.is_whole and result.cost and not answer.is_late else 0.0


def _fault(costmap: Costmap, trip: Trip, answer: Answer) -> str | None:
    result, least = answer.result, trip.least_cost
    if result.plan is None or result.cost is None:
        return f"it says {result.status}, but a plan exists"
    cost, slack = costmap.cost_of(trip.start, result.plan), COST_TOLERANCE * least
    if not math.isclose(cost, result.cost, rel_tol=COST_TOLERANCE):
        return f"the plan costs {cost}, not {result.cost}"
    if answer.is_whole != (route_of(result)[-1:] == [trip.goal]):
        return f"the status {result.status} does not fit the cell on which the plan ends"
    if (result.lower_bound or 0) > least + slack:
        return f"the lower bound {result.lower_bound} is above the least cost, {least}"
    if (answer.is_whole and cost < least - slack) or (result.status == "optimal" and cost > least + slack):
        return f"the plan is {result.status} at {cost}, but {least} was proven to be the least cost"
    return None

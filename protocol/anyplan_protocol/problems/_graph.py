"""An explicit graph."""

import math
import random
from collections.abc import Iterator
from typing import Annotated, Self, TypeAlias

from msgspec import Meta, field

from .._errors import bad_problem, quote
from .._limits import check_limit
from .._reading import BULK, batches
from .._steps import Steps
from ._problem import Problem

Node: TypeAlias = int | str
_Cost: TypeAlias = Annotated[float, Meta(ge=0, le=1e100)]  # so that no sum overflows


class Graph(Problem, tag="graph"):
    """Find the cheapest path between two nodes of a graph. A node is an integer or a string.

    - `edges` lists each edge as `(from, to, cost)`. A cost is from 0 to 1e100.
    - `start` is the node where the path begins.
    - `goal` is the node where the path ends.
    - `directed` makes each edge one-way. By default an edge can be used in both directions.
    - `estimates` lists `(node, h)` pairs, where h estimates the cost from that node to the goal. A node that is not
      listed has the estimate 0. If any estimate is above the true cost, the result's `lower_bound` and the status
      `optimal` cannot be trusted.

    An action is the node that the path enters next.
    """

    edges: Annotated[list[tuple[Node, Node, _Cost]], BULK]
    start: Node
    goal: Node
    directed: bool = False
    estimates: Annotated[list[tuple[Node, _Cost]], BULK] = field(default_factory=list)

    @classmethod
    def random(cls, seed: int, side: int = 100) -> Self:
        """Makes a road map of `side` × `side` points, each moved a little at random from its place on a square grid.

        The start and the goal are opposite corners, and the estimates are straight-line distances. There are about 2
        × `side`² edges. Every point has an edge that leads toward the start, so a plan always exists.
        """
        draw = random.Random(seed)
        points = [(x + draw.random(), y + draw.random()) for y in range(side) for x in range(side)]
        edges: list[tuple[Node, Node, float]] = []
        for node in range(1, len(points)):
            steps = [1] * (node % side > 0) + [side] * (node >= side)
            steps += [side + 1] * (len(steps) == 2)
            for step in draw.sample(steps, draw.randint(1, len(steps))):
                edges.append((node - step, node, math.dist(points[node - step], points[node]) * draw.uniform(1.01, 2)))
        estimates: list[tuple[Node, float]] = [(node, math.dist(at, points[-1])) for node, at in enumerate(points)]
        return cls(edges, 0, len(points) - 1, estimates=estimates)

    def _check(self) -> Steps[None]:
        check_limit("graph_edges", len(self.edges), "the length of edges")
        yield

    def _estimate_batches(self) -> Iterator[list[tuple[Node, float]]]:
        for batch in batches(self.estimates):
            if any(h > 0 and node == self.goal for node, h in batch):
                raise bad_problem(f"estimates overestimates: the goal, {quote(self.goal)}, must have 0")
            yield batch

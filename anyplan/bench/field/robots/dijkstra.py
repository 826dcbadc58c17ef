"""scipy's Dijkstra, which is both a rival and a check. Importing this module fails if scipy is missing."""

import math
import time
from itertools import product

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from anyplan.bench.field.robots.costmap import Costmap
from anyplan_protocol.problems._cell_values import BLOCKED
from anyplan_protocol.problems._problem import Cell


class Dijkstra:
    def __init__(self, costmap: Costmap) -> None:
        """Builds a graph of the free cells alone, so that the rival spends no time on the others."""
        free = costmap.values < BLOCKED
        ys, xs = np.nonzero(free)
        self._nodes = np.full((free.shape[0] + 1, free.shape[1] + 1), -1, np.int32)  # the index -1 is off the map too
        self._nodes[ys, xs] = np.arange(len(xs))
        nodes, edges = self._nodes, []
        for dx, dy in product((-1, 0, 1), repeat=2):
            if dx or dy:
                legal = (nodes[ys + dy, xs + dx] >= 0) & (nodes[ys + dy, xs] >= 0) & (nodes[ys, xs + dx] >= 0)
                entered = ys[legal] + dy, xs[legal] + dx
                edges.append((math.hypot(dx, dy) * costmap.prices[entered], nodes[ys, xs][legal], nodes[entered]))
        costs, tails, heads = map(np.concatenate, zip(*edges, strict=True))
        self._graph = csr_matrix((costs, (tails, heads)), shape=(len(xs), len(xs)))

    def solve(self, start: Cell, goal: Cell) -> tuple[float, float]:
        """The least cost, and the milliseconds taken. scipy cannot stop at a goal, so it visits all that it reaches."""
        began = time.perf_counter()
        costs = dijkstra(self._graph, indices=self._nodes[start[::-1]])
        return float(costs[self._nodes[goal[::-1]]]), 1000 * (time.perf_counter() - began)

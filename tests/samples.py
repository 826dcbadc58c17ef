"""Small seeded problems of every domain and cost model, many of them awkward or unsolvable."""

import random
from functools import cache

import oracle

TILE_COSTS = ["unit", "heavy", "sqrt", "inverse", "reverse", "reverse-inverse"]


def rows(draw, width, height, marks):
    return ["".join(draw.choices(marks, k=width)) for _ in range(height)]


def small_map(draw, cells_wanted):
    while True:
        map = {"rows": rows(draw, draw.randint(1, 9), draw.randint(1, 8), "...#")}
        if free := sorted(oracle.open_cells(map)):
            return map, [list(cell) for cell in draw.choices(free, k=cells_wanted)]


def tiles(draw, variant):
    width, height = draw.choice([(2, 2), (3, 2), (2, 3), (3, 2), (2, 3), (4, 1), (1, 3), (1, 1)])
    board, goal = (draw.sample(range(width * height), width * height) for _ in range(2))
    return {"width": width, "height": height, "tiles": board, "goal": draw.choice([goal, None]), "cost": variant}


def pancake(draw, variant):
    size = draw.choice([1, 3, 4, 5, 5, 6])
    return {"stack": draw.sample(range(1, size + 1), size), "cost": variant}


def blocks(draw, variant):
    size = draw.choice([1, 3, 4, 4, 5])

    def towers():
        on, tops = [0] * size, []
        for block in draw.sample(range(1, size + 1), size):
            on[block - 1] = tops.pop(draw.randrange(len(tops))) if tops and draw.random() < 0.7 else 0
            tops.append(block)
        return on, block

    (on, top), (goal, _) = towers(), towers()
    if variant == "deep" and draw.random() < 0.3:
        on[top - 1] = -1
    return {"on": on, "goal": goal, "deep": variant == "deep"}


def vacuum(draw, variant):
    map, (start, *dirt) = small_map(draw, draw.randint(1, 5))
    return {"map": map, "start": start, "dirt": dirt, "cost": variant}


def graph(draw, variant):
    """With free edges, parallel edges, loops, dead ends, and estimates that are admissible but not consistent."""
    nodes = draw.sample([*range(-2, 8), *"abcdef", "1", 2**62], draw.randint(1, 12))
    costs = [0, 0, 0.1, 0.2, 0.3, 1, 2, 7, 1e6 + 0.5]
    edges = [[*draw.choices(nodes, k=2), draw.choice(costs)] for _ in range(draw.randint(0, 3 * len(nodes)))]
    problem = {
        "edges": edges,
        "start": draw.choice(nodes),
        "goal": draw.choice(nodes),
        "directed": variant == "directed",
    }
    distances = [(node, oracle.least_cost({**problem, "domain": "graph", "start": node})) for node in nodes]
    return {**problem, "estimates": [[node, min(far, 50) * draw.choice([0, 0.5, 0.999])] for node, far in distances]}


def grid(draw, variant):
    map, (start, goal) = small_map(draw, 2)
    return {"map": map, "start": start, "goal": goal, **({"cost": "life"} if variant == "life" else {"moves": variant})}


def traffic(draw, variant):
    width, height = draw.randint(2, 5), draw.randint(2, 4)

    def cell():
        return [draw.randrange(width), draw.randrange(height)]

    obstacles = [[*cell(), draw.randint(-1, 1), draw.randint(-1, 1)] for _ in range(draw.randint(0, width * height))]
    field = {"width": width, "height": height, "obstacles": obstacles}
    return {**field, "start": cell(), "goal": cell(), "time": draw.choice([0, 7, 10**15])}


VARIANTS = {
    "tiles": TILE_COSTS,
    "pancake": ["unit", "heavy"],
    "blocks": ["plain", "deep"],
    "vacuum": ["unit", "heavy"],
    "graph": ["directed", "undirected"],
    "grid": [8, 4, "life"],
    "traffic": [None],
}
KINDS = [(domain, variant) for domain, variants in VARIANTS.items() for variant in variants]


@cache
def solved(domain, variant, seed):
    """A problem, and its least cost by brute force."""
    problem = {"domain": domain, **globals()[domain](random.Random(f"{variant} {seed}"), variant)}
    return problem, oracle.least_cost(problem)

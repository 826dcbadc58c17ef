"""The rules of each domain as the specification gives them, sharing nothing with the planner.

Each function takes a problem as a dict, and returns its start, its goal test, and a function from
a state to {action: (cost, next state)}.
"""

import math
from functools import cache
from heapq import heappop, heappush
from itertools import count, product
from operator import eq, ge, gt, le, lt, ne

from vehicle_oracle import yard_of

SIDES = [(0, -1), (-1, 0), (1, 0), (0, 1)]
CORNERS = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
SIGNS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


def open_cells(map):
    if "rows" in map:
        return {(x, y) for y, row in enumerate(map["rows"]) for x, mark in enumerate(row) if mark not in "#@OTW"}
    return {divmod(index, map["width"])[::-1] for index, value in enumerate(map["cells"]) if value <= 252}


def tiles(problem):
    width, n = problem["width"], len(problem["tiles"])
    model = problem.get("cost", "unit")
    goal = tuple(problem.get("goal") or range(n))

    def price(t):
        prices = {"heavy": t, "sqrt": t**0.5, "inverse": 1 / t, "reverse": n - t, "reverse-inverse": 1 / (n - t)}
        return prices.get(model, 1)

    def steps(board):
        row, column = divmod(board.index(0), width)
        movable = [t for at, t in enumerate(board) if abs(at // width - row) + abs(at % width - column) == 1]
        return {t: (price(t), tuple({0: t, t: 0}.get(other, other) for other in board)) for t in movable}

    return tuple(problem["tiles"]), goal.__eq__, steps


def pancake(problem):
    def steps(stack):
        flips = {count: (*reversed(stack[:count]), *stack[count:]) for count in range(2, len(stack) + 1)}
        return {count: (after[0] if problem.get("cost") == "heavy" else 1, after) for count, after in flips.items()}

    return tuple(problem["stack"]), tuple(sorted(problem["stack"])).__eq__, steps


def blocks(problem):
    def steps(on):
        tops = set(range(1, len(on) + 1)).difference(on)
        held = [block for block in tops if on[block - 1] == -1]
        places = {-1} if problem.get("deep") and not held else tops | {0}
        return {
            (block, place): (1, tuple(place if index == block else below for index, below in enumerate(on, 1)))
            for block in held or tops
            for place in places - {block, on[block - 1]}
        }

    return tuple(problem["on"]), tuple(problem["goal"]).__eq__, steps


def vacuum(problem):
    free, all_dirt = open_cells(problem["map"]), frozenset(map(tuple, problem["dirt"]))

    def steps(state):
        here, dirt = state
        if here in dirt:
            return {"suck": (1, (here, dirt - {here}))}
        cost = 1 + len(all_dirt - dirt) if problem.get("cost") == "heavy" else 1
        return {cell: (cost, (cell, dirt)) for cell in free & {(here[0] + dx, here[1] + dy) for dx, dy in SIDES}}

    return (tuple(problem["start"]), all_dirt), lambda state: not state[1], steps


def graph(problem):
    arcs = [tuple(edge) for edge in problem["edges"]]
    arcs += [] if problem.get("directed") else [(head, tail, cost) for tail, head, cost in arcs]
    out = {}
    for tail, head, cost in sorted(arcs, key=lambda arc: -arc[2]):
        out.setdefault(tail, {})[head] = cost, head
    return problem["start"], lambda node: node == problem["goal"], lambda node: out.get(node, {})


def grid(problem):
    free, life = open_cells(problem["map"]), problem.get("cost") == "life"
    offsets = SIDES if life or problem.get("moves") == 4 else SIDES + CORNERS
    map, weight = problem["map"], problem.get("terrain_weight", 2) * (problem.get("cost") == "terrain")
    if radius := problem.get("radius"):
        width, height = (len(map["rows"][0]), len(map["rows"])) if "rows" in map else (map["width"], map["height"])
        walls = set(product(range(width), range(height))) - free
        free = {cell for cell in free if all(math.dist(cell, wall) > radius for wall in walls)}
    goals = set()
    for goal in problem.get("goals") or [problem["goal"]]:
        least = 0 if tuple(goal) in free else min([math.dist(cell, goal) for cell in free], default=math.inf)
        if least > problem.get("snap", 0) or tuple(problem["start"]) not in free:
            raise ValueError("the start or a goal is blocked")
        goals |= {cell for cell in free if math.dist(cell, goal) == least} if least else {tuple(goal)}

    def dearness(x, y):
        return 1 + weight * map["cells"][y * map["width"] + x] / 252 if weight and "cells" in map else 1

    def steps(cell):
        x, y = cell
        return {
            (x + dx, y + dy): (y if life else math.hypot(dx, dy) * dearness(x + dx, y + dy), (x + dx, y + dy))
            for dx, dy in offsets
            if {(x + dx, y + dy), (x, y + dy), (x + dx, y)} <= free
        }

    return tuple(problem["start"]), goals.__contains__, steps


def traffic(problem):
    width, height = problem["width"], problem["height"]
    period = 4 * (width - 1) * (height - 1)

    def folded(place, side):
        there_and_back = [*range(side), *range(side - 2, 0, -1)]
        return there_and_back[place % len(there_and_back)]

    @cache
    def places(tick):
        return [(folded(x + dx * tick, width), folded(y + dy * tick, height)) for x, y, dx, dy in problem["obstacles"]]

    def steps(state):
        (x, y), tick = state
        paths = list(zip(places(tick), places(tick + 1), strict=True))
        cells = [(x + dx, y + dy) for dx, dy in [(0, 0), *SIDES] if 0 <= x + dx < width and 0 <= y + dy < height]
        safe = [cell for cell in cells if cell not in places(tick + 1) and (cell, (x, y)) not in paths]
        return {cell: (1, (cell, (tick + 1) % period)) for cell in safe}

    start = tuple(problem["start"]), problem.get("time", 0) % period
    return start, lambda state: state[0] == tuple(problem["goal"]), steps


def platform(problem):
    marks = {(x, y): mark for y, row in enumerate(problem["rows"]) for x, mark in enumerate(row)}

    def centre(state):
        return (state[0] + 42) // 128, (state[1] + 58) // 128

    @cache
    def fits(x, y):
        return all(marks.get(((x + dx) // 128, (y + dy) // 128), "#") != "#" for dx in (0, 83) for dy in (0, 115))

    @cache
    def slide(x, y, dx, dy):
        for _ in range(abs(dx + dy)):
            onward = x + (dx > 0) - (dx < 0), y + (dy > 0) - (dy < 0)
            if fits(*onward):
                x, y = onward
        return x, y

    def steps(state):
        x, y, vy, lift = state
        run, gravity = (9, 1) if marks[centre(state)] == "w" else (13, 2)
        released = min(vy + gravity, 48), 0
        held = (-32, 8) if not fits(x, y + 1) else (vy, lift - 1) if lift else released
        children = {}
        for jump, (speed, lift_left) in ((0, released), (4, held)):
            for side, vx in enumerate((0, -run, run)):
                place = slide(*slide(x, y, vx, 0), 0, speed)
                children[jump + side] = 1, (*place, speed, lift_left) if place[1] == y + speed else (*place, 0, 0)
        return children

    start = problem.get("body") or (128 * problem["start"][0] + 22, 128 * problem["start"][1] + 12, 0, 0)
    return tuple(start), lambda state: centre(state) == tuple(problem["goal"]), steps


def vehicle(problem):
    return yard_of(problem).rules()


def model(problem):
    kinds = problem["model"]["variables"]
    places = {name: place for place, name in enumerate(kinds)}

    def test_of(conditions):
        spelt_out = {name: each if isinstance(each, dict) else {"==": each} for name, each in conditions.items()}
        tests = [(places[name], SIGNS[sign], to) for name, each in spelt_out.items() for sign, to in each.items()]
        return lambda state: all(compare(state[place], to) for place, compare, to in tests)

    actions = [(action, test_of(action.get("needs", {}))) for action in problem["model"]["actions"]]

    def steps(state):
        children = {}
        for action in (action for action, is_ready in actions if is_ready(state)):
            sums = {name: state[places[name]] + amount for name, amount in action.get("adds", {}).items()}
            if all(kinds[name]["min"] <= total <= kinds[name]["max"] for name, total in sums.items()):
                changes = action.get("sets", {}) | sums
                cost = problem.get("costs", {}).get(action["name"], action.get("cost", 1))
                children[action["name"]] = cost, tuple(changes.get(name, state[at]) for name, at in places.items())
        return children

    firsts = [False if kind == "bool" else kind["min" if isinstance(kind, dict) else 0] for kind in kinds.values()]
    return tuple(map(problem["start"].get, kinds, firsts)), test_of(problem["goal"]), steps


def rules(problem):
    """`problem` is a dict, or an object that knows its own rules."""
    return globals()[problem["domain"]](problem) if isinstance(problem, dict) else problem.rules()


def replay(problem, plan):
    """The plan's cost, and whether it ends at a goal. An illegal action raises KeyError."""
    state, is_goal, steps = rules(problem)
    total = 0
    for action in plan:
        cost, state = steps(state)[tuple(action) if isinstance(action, list) else action]
        total += cost
    return total, is_goal(state)


def least_cost(problem):
    start, is_goal, steps = rules(problem)
    ties, settled = count(), set()
    queue = [(0, next(ties), start)]
    while queue:
        total, _, state = heappop(queue)
        if is_goal(state):
            return total
        if state not in settled:
            settled.add(state)
            for cost, child in steps(state).values():
                if child not in settled:
                    heappush(queue, (total + cost, next(ties), child))
    return math.inf


def check(problem, result, optimum=None):
    """Asserts that all that a result or incumbent says is true."""
    field = result.get if isinstance(result, dict) else lambda name: getattr(result, name, None)
    status = field("status") or "feasible"
    if status == "unsolvable":
        assert (field("plan"), field("cost"), field("lower_bound")) == (None, None, None)
        assert optimum == math.inf
        return
    cost, whole = replay(problem, field("plan"))
    assert whole == (status != "partial")
    assert math.isclose(field("cost"), cost, rel_tol=1e-12)
    assert 0 <= field("lower_bound") <= (field("cost") if whole else math.inf)
    if status == "optimal":
        assert field("lower_bound") == field("cost")
    if optimum is not None:
        assert field("lower_bound") <= optimum * (1 + 1e-12)

"""Seeded models that brute force can solve. Each function takes a `random.Random`, and returns a problem."""

import math

COST_SETS = [
    [1],
    [0, 1],
    [0, 0, 1, 2, 3, 7],
    [2, 4, 10],
    [0.1, 0.2, 0.3, 1 / 3, 2.5],
    [0, 0.0625, 0.5, 3],
    [1, 2, 3, 10**5, 10**9],
    [0, 1e-9, 0.1, 1, 1e12],
]
FURTHEST = 10**9  # the end of the widest range


def problem_of(variables, actions, start, goal, **more):
    model = {"variables": variables, "actions": actions}
    return {"domain": "model", "model": model, "start": start, "goal": goal, **more}


def _some(draw, names, most):
    return draw.sample(sorted(names), min(draw.randint(0, most), len(names)))


def _integers(draw, widest):
    """A range, and the few evenly spaced values in it that can be reached, however vast it is."""
    count, step = draw.randint(1, widest), draw.choice([1, 1, 1, 1, 3, 5000, FURTHEST // widest])
    least = draw.choice([0, 0, -2 * step, 5, -FURTHEST, FURTHEST - count * step])
    least = max(min(least, FURTHEST - count * step), -FURTHEST)
    return {"min": least, "max": least + count * step - 1}, range(least, least + count * step, step)


def _condition(draw, values):
    if not isinstance(values, range):
        return draw.choice([draw.choice(values), draw.choice(values), {draw.choice(["==", "!="]): draw.choice(values)}])
    if draw.random() < 0.25:
        return draw.choice(values)
    signs = draw.sample(["==", "!=", "!=", "<", "<=", "<=", ">", ">=", ">=", ">="], draw.choice([1, 1, 1, 2]))
    return {sign: draw.choice(values) + draw.choice([0] * 8 + [-1, 1]) for sign in signs}


def _add_costs(draw, problem):
    actions, costs = problem["model"]["actions"], draw.choice(COST_SETS)
    for action in actions:
        action["cost"] = draw.choice(costs)
    if draw.random() < 0.3:
        costs = draw.choice(COST_SETS)
        problem["costs"] = {action["name"]: draw.choice(costs) for action in actions if draw.random() < 0.5}
    return problem


def tangle(draw, counters=True, most_states=150):
    """Any conditions and effects at all. Without `counters`, nothing is added to."""
    variables, values = {}, {}
    for name in "abcdefgh":
        names = [f"{name}{number}" for number in range(draw.randint(1, 5))]
        kind, its = draw.choice([("bool", [False, True]), (names, names), *[_integers(draw, 9)] * (1 + 2 * counters)])
        if math.prod(map(len, values.values())) * len(its) <= most_states:
            variables[name], values[name] = kind, its
            for spare in range(draw.choice([0, 0, 0, 2])):  # these spread the state over several words
                variables[f"{name} spare {spare}"] = {"min": -FURTHEST, "max": draw.choice([0, FURTHEST])}
    actions = []
    for number in range(draw.randint(0, 5 * len(values) + 3)):
        needs = {name: _condition(draw, values[name]) for name in _some(draw, values, 2)}
        actions.append(action := {"name": f"act {number}", "needs": needs, "sets": {}, "adds": {}})
        for name in {draw.choice(sorted(values)): None, **dict.fromkeys(_some(draw, values, 2))}:
            if counters and isinstance(values[name], range) and draw.random() < 0.8:
                action["adds"][name] = values[name].step * draw.choice([-3, -2, -1, -1, 0, 1, 1, 1, 2, 3])
            else:
                action["sets"][name] = draw.choice(values[name])
    start = {name: draw.choice(its) for name, its in values.items() if draw.random() < 0.7}
    wanted = [draw.choice(sorted(values)), *_some(draw, values, 3)]
    goal = {name: _condition(draw, values[name]) for name in wanted}
    return _add_costs(draw, problem_of(variables, actions, start, goal))


def workshop(draw, goods=3, room=4):
    """Crafting, with long plans: recipes that use goods up, tools, trades that go in circles, and goods that spoil."""
    units = {f"good {number}": draw.choice([1, 1, 1, 7, 10**6]) for number in range(goods)}
    names, places = list(units), ["camp", "wood", "mine"][: draw.randint(1, 3)]
    variables = {"at": places, "tool": "bool"} | {name: {"min": 0, "max": room * units[name]} for name in names}
    actions = [{"name": f"go to {place}", "needs": {"at": {"!=": place}}, "sets": {"at": place}} for place in places]

    def recipe(name, amounts, **sets):
        needs = {"at": draw.choice(places)} | ({"tool": True} if draw.random() < 0.15 else {})
        adds = {good: amount * units[good] for good, amount in amounts.items() if good not in sets}
        actions.append({"name": f"{name} ({len(actions)})", "needs": needs, "sets": sets, "adds": adds})

    for number, name in enumerate(names):
        for _ in range(draw.randint(1, 2)):
            inputs = {each: -draw.randint(1, 3) for each in _some(draw, names[:number], 2)}
            recipe(f"make {name}", inputs | {name: draw.randint(1, 3)})
    recipe("make tool", {draw.choice(names): -1}, tool=True)
    for _ in range(draw.randint(0, 3)):
        good = draw.choice(names)
        sets = draw.choice([{}, {}, {"tool": False}, {good: units[good] * draw.randint(0, room)}])
        recipe("trade", {each: draw.choice([-2, -1, 1, 2, 3]) for each in _some(draw, names, 3)}, **sets)
    start = {name: units[name] * draw.randint(0, room) for name in _some(draw, names, 1)}
    goal = {
        name: {draw.choice([">=", ">=", ">=", "==", "<="]): units[name] * draw.randint(1, room)}
        for name in [*_some(draw, names, 2), names[-1]]
    }
    return _add_costs(draw, problem_of(variables, actions, start, goal | draw.choice([{}, {"at": places[0]}])))

"""Problems share what is made from motions and a footprint exactly when those have the same content."""

import copy
from types import MappingProxyType

import numpy as np
import pytest

from anyplan.domains.vehicle.motions import making
from anyplan.worlds.budget import Budget
from anyplan_protocol import InputError
from searching import AMPLE, answer, search_with
from vehicle_samples import FOOTPRINTS, on_a_strip, straight


@pytest.fixture
def made(monkeypatch):
    """Has an item for each time that a footprint is checked, which is once for each lattice that is made."""
    calls, outline_of = [], making.outline_of
    monkeypatch.setattr(making, "outline_of", lambda *arguments: calls.append(arguments) or outline_of(*arguments))
    return calls


def forklift(padding=0):
    """Its last move is the one that it uses."""
    moves = [straight((0, 1), 7.5) for _ in range(padding)] + [straight((1, 0), 1.5)]
    footprint = [list(corner) for corner in FOOTPRINTS["speck"]]
    return on_a_strip(motions={"resolution": 1, "headings": [0], "moves": moves}, footprint=footprint)


def changed(problem, *path, to):
    holder = problem = copy.deepcopy(problem)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = to
    return problem


def test_the_same_motions_make_one_lattice_whatever_the_map_and_the_ends(made):
    budget = Budget(AMPLE)
    for fields in ({}, {"goal": [5.5, 1.5]}, {"terrain_weight": 9, "clearance": 2}, {"map": on_a_strip(20)["map"]}):
        for heuristic in ("best", "paper"):
            assert answer(search_with(budget, forklift() | fields, heuristic=heuristic)).status == "optimal"
    assert len(made) == 1


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("motions", "moves", 0, "cost"), 1.5000000001),
        (("motions", "moves", 0, "poses", 0, 1), 0.25),
        (("motions", "moves", 0, "poses", 0, 2), 0.25),
        (("motions", "headings", 0), 0.25),
        (("footprint", 0, 0), 0.21),
    ],
)
def test_one_changed_number_makes_another_lattice(made, path, value):
    budget, other = Budget(AMPLE), changed(forklift(), *path, to=value)
    results = [answer(search_with(budget, problem)) for problem in (forklift(), other, forklift(), other)]
    assert len(made) == 2
    alone = answer(search_with(None, other))
    assert (results[3].cost, results[3].path) == (alone.cost, alone.path)


def test_a_description_makes_a_lattice_for_each_resolution(made):
    budget, problem = Budget(AMPLE), forklift() | {"motions": {"turning_radius": 2}, "goal": [4.5, 1.5, 0]}
    finer = changed(problem, "map", to=on_a_strip(18, 6)["map"] | {"resolution": 0.5})
    assert [answer(search_with(budget, each)).cost for each in (problem, finer) * 2] == pytest.approx([3] * 4)
    assert len(made) == 2


class Metres(float):
    pass


@pytest.mark.parametrize(
    "dress",
    [
        lambda move: move | {"cost": np.float64(move["cost"]), "poses": np.array(move["poses"])},
        lambda move: move | {"cost": Metres(move["cost"])},
        MappingProxyType,
    ],
    ids=["numpy", "a float's subclass", "a mapping"],
)
def test_tables_of_other_python_types_are_told_apart_or_refused(dress):
    def outcome(budget, cost):
        problem = forklift()
        problem["motions"]["moves"] = [dress(straight((1, 0), cost))]
        try:
            return answer(search_with(budget, problem)).cost
        except InputError as error:
            return error.code

    budget = Budget(AMPLE)
    assert [outcome(budget, cost) for cost in (1.0, 2.0)] in ([6, 12], ["bad_problem"] * 2)


@pytest.mark.parametrize(("field", "value"), [("to", 1), ("to", False), ("cost", -1.5), ("poses", [[9, 0, 0]])])
def test_a_bad_table_is_refused_each_time_and_is_not_kept(field, value):
    budget, bad = Budget(AMPLE), changed(forklift(), "motions", "moves", 0, field, to=value)
    for _ in range(2):
        held = budget.tables.bytes_held
        with pytest.raises(InputError, match=rf"moves\[0\]\.{field}"):
            search_with(budget, bad)
        assert budget.tables.bytes_held == held
        assert answer(search_with(budget, forklift())).cost == 9


@pytest.mark.parametrize("padding", [0, 900], ids=["small frame", "large frame"])
async def test_a_server_tells_tables_apart_by_their_last_number(bench, made, padding):
    bench, problem = bench(share_for_tables=0.5), forklift(padding)
    agent, outcomes = bench.connect(), []
    for cost in (1.5, 2.5, -1.5, 1.5, 2.5, -1.5):
        await agent.submit(changed(problem, "motions", "moves", -1, "cost", to=cost))
        await bench.until(lambda: agent.has("result") or agent.has("error"))
        reply = agent.answer()
        outcomes.append(reply.get("cost") or reply["code"])
    assert outcomes == [9, 15, "bad_problem"] * 2
    assert len(made) == 4  # each good table once, and the bad one each time

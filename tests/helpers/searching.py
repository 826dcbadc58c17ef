"""Drives a search directly, with no server and no `anyplan.start`."""

from anyplan.algorithms.registry import choose
from anyplan.domains.loading import classes_for, load_domain
from anyplan.worlds.resources import Resources
from anyplan.worlds.worlds import Worlds
from anyplan_protocol._steps import finish

AMPLE = 4 << 30


def search_with(budget, problem, algorithm="astar", maps=None):
    """With no budget, it has no shared tables."""
    return choose(algorithm, {})(finish(load_domain(problem, classes_for("best"), Resources(budget, worlds=maps))))


def keeping(budget, map, name="kept"):
    maps = Worlds(budget, most_worlds=10, most_name_bytes=100)
    finish(maps.put(name, map))
    return maps


def to_the_end(search):
    while not search.stopped:
        search.run(1)
    return search


def build_all(budget):
    while table := budget.tables.unfinished():
        table.build(1)

"""The simulator's own rules of work. They share nothing with the model, so a mistake in either one shows."""

from typing import NamedTuple

MOST_OF_A_KIND = 9
STAGES = ("plot", "floor", "walls", "roof", "lived in")
TOOLS = ("axe", "pick", "rod")


class Work(NamedTuple):
    place: str | None
    """None if it can be done anywhere."""
    ticks: int
    takes: dict[str, int]
    gives: dict[str, int]
    tool: str | None = None
    builds: str | None = None


WORK = {
    "snap branches": Work("forest", 30, {"energy": 1}, {"logs": 1}),
    "chop wood": Work("forest", 10, {"energy": 1}, {"logs": 2}, tool="axe"),
    "prise out a stone": Work("quarry", 30, {"energy": 1}, {"stones": 1}),
    "mine stones": Work("quarry", 10, {"energy": 1}, {"stones": 2}, tool="pick"),
    "cut reeds": Work("lake", 10, {"energy": 1}, {"reeds": 2}),
    "catch a fish": Work("lake", 10, {}, {"fish": 1}, tool="rod"),
    "reap wheat": Work("field", 8, {}, {"wheat": 2}),
    "pick berries": Work("thicket", 8, {}, {"berries": 1}),
    "make an axe": Work("workshop", 8, {"stones": 1}, {"axe": 1}),
    "make a pick": Work("workshop", 8, {"logs": 1}, {"pick": 1}),
    "make a rod": Work("workshop", 8, {"reeds": 1}, {"rod": 1}),
    "saw planks": Work("workshop", 6, {"logs": 2}, {"planks": 2}),
    "dress a block": Work("workshop", 6, {"stones": 2}, {"blocks": 1}),
    "bake bread": Work("kitchen", 10, {"wheat": 2}, {"bread": 1}),
    "cook stew": Work("kitchen", 10, {"fish": 1}, {"stew": 1}),
    "eat berries": Work(None, 3, {"berries": 1}, {"energy": 2}),
    "eat bread": Work(None, 3, {"bread": 1}, {"energy": 5}),
    "eat stew": Work(None, 3, {"stew": 1}, {"energy": 6}),
    "lay the floor": Work("home", 12, {"blocks": 2, "energy": 1}, {}, builds="floor"),
    "raise the walls": Work("home", 12, {"planks": 4, "energy": 1}, {}, builds="walls"),
    "thatch the roof": Work("home", 12, {"reeds": 3, "energy": 1}, {}, builds="roof"),
    "hold a feast": Work("home", 12, {"bread": 1, "stew": 1}, {}, builds="lived in"),
}


def is_allowed(work: Work, place: str | None, house: str, has: dict[str, int]) -> bool:
    return (
        work.place in (None, place)
        and (work.tool is None or has[work.tool] > 0)
        and (work.builds is None or STAGES.index(work.builds) == STAGES.index(house) + 1)
        and all(has[kind] >= amount for kind, amount in work.takes.items())
        and all(has[kind] + amount <= (1 if kind in TOOLS else MOST_OF_A_KIND) for kind, amount in work.gives.items())
    )

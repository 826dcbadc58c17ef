"""All that the planner is told about the village. One model serves every villager. Costs are in ticks."""

from anyplan_protocol.problems import Action, Model

PLACES = ["forest", "quarry", "field", "lake", "thicket", "workshop", "kitchen", "home"]
GOODS = ["logs", "planks", "stones", "blocks", "reeds", "wheat", "berries", "fish", "bread", "stew"]
TOOLS = ["axe", "pick", "rod"]
STAGES = ["plot", "floor", "walls", "roof", "lived in"]

VARIABLES = {
    "at": ["outdoors", *PLACES],
    "house": STAGES,
    "energy": {"min": 0, "max": 9},
    **{good: {"min": 0, "max": 9} for good in GOODS},
    **dict.fromkeys(TOOLS, "bool"),
}

# No counter can go below 0, so an action that takes two logs needs no condition that there are two.
ACTIONS = [
    # What a walk costs depends on who asks and from where, so each query brings these costs.
    *(Action(f"go to {place}", needs={"at": {"!=": place}}, sets={"at": place}) for place in PLACES),
    # Gathering. Bare hands are slow, so a tool may repay the walk to the workshop.
    Action("snap branches", 30, {"at": "forest"}, adds={"logs": 1, "energy": -1}),
    Action("chop wood", 10, {"at": "forest", "axe": True}, adds={"logs": 2, "energy": -1}),
    Action("prise out a stone", 30, {"at": "quarry"}, adds={"stones": 1, "energy": -1}),
    Action("mine stones", 10, {"at": "quarry", "pick": True}, adds={"stones": 2, "energy": -1}),
    Action("cut reeds", 10, {"at": "lake"}, adds={"reeds": 2, "energy": -1}),
    Action("catch a fish", 10, {"at": "lake", "rod": True}, adds={"fish": 1}),
    Action("reap wheat", 8, {"at": "field"}, adds={"wheat": 2}),
    Action("pick berries", 8, {"at": "thicket"}, adds={"berries": 1}),
    # Crafting.
    Action("make an axe", 8, {"at": "workshop", "axe": False}, {"axe": True}, {"stones": -1}),
    Action("make a pick", 8, {"at": "workshop", "pick": False}, {"pick": True}, {"logs": -1}),
    Action("make a rod", 8, {"at": "workshop", "rod": False}, {"rod": True}, {"reeds": -1}),
    Action("saw planks", 6, {"at": "workshop"}, adds={"logs": -2, "planks": 2}),
    Action("dress a block", 6, {"at": "workshop"}, adds={"stones": -2, "blocks": 1}),
    Action("bake bread", 10, {"at": "kitchen"}, adds={"wheat": -2, "bread": 1}),
    Action("cook stew", 10, {"at": "kitchen"}, adds={"fish": -1, "stew": 1}),
    # Eating.
    Action("eat berries", 3, adds={"berries": -1, "energy": 2}),
    Action("eat bread", 3, adds={"bread": -1, "energy": 5}),
    Action("eat stew", 3, adds={"stew": -1, "energy": 6}),
    # Building.
    Action("lay the floor", 12, {"at": "home", "house": "plot"}, {"house": "floor"}, {"blocks": -2, "energy": -1}),
    Action("raise the walls", 12, {"at": "home", "house": "floor"}, {"house": "walls"}, {"planks": -4, "energy": -1}),
    Action("thatch the roof", 12, {"at": "home", "house": "walls"}, {"house": "roof"}, {"reeds": -3, "energy": -1}),
    Action("hold a feast", 12, {"at": "home", "house": "roof"}, {"house": "lived in"}, {"bread": -1, "stew": -1}),
]

MODEL = Model(VARIABLES, ACTIONS)

"""The crafting of a survival game, as a designer would list it: tools, and several ways to get some goods."""

from anyplan_protocol.problems import Action, Model

_WALKS = {"camp": 3, "forest": 4, "quarry": 5, "field": 3, "forge": 2}
_TOOLS = ("axe", "pick", "sickle", "rod", "sword", "bow", "shield")
_MOST_CARRIED = 20
_RECIPES = (  # name, cost, place, the tool that it needs, and what it changes
    ("gather wood", 4, "forest", None, {"wood": 1}),
    ("chop wood", 2, "forest", "axe", {"wood": 2}),
    ("pick berries", 2, "forest", None, {"berries": 2}),
    ("hunt", 5, "forest", "bow", {"arrows": -1, "meat": 2}),
    ("gather stone", 4, "quarry", None, {"stone": 1}),
    ("cut stone", 2, "quarry", "pick", {"stone": 2}),
    ("mine ore", 4, "quarry", "pick", {"ore": 2}),
    ("pull flax", 2, "field", None, {"flax": 1}),
    ("glean wheat", 3, "field", None, {"wheat": 1}),
    ("reap wheat", 2, "field", "sickle", {"wheat": 3}),
    ("catch fish", 4, "field", "rod", {"meat": 1}),
    ("saw planks", 2, "camp", None, {"wood": -1, "planks": 2}),
    ("twist rope", 2, "camp", None, {"flax": -2, "rope": 1}),
    ("fletch arrows", 2, "camp", None, {"planks": -1, "stone": -1, "arrows": 4}),
    ("bake bread", 3, "camp", None, {"wheat": -2, "wood": -1, "bread": 2}),
    ("cook stew", 3, "camp", None, {"meat": -1, "berries": -2, "stew": 1}),
    ("make axe", 3, "camp", None, {"wood": -1, "stone": -1, "axe": 1}),
    ("make pick", 3, "camp", None, {"wood": -1, "stone": -2, "pick": 1}),
    ("make rod", 2, "camp", None, {"wood": -1, "rope": -1, "rod": 1}),
    ("make bow", 4, "camp", None, {"planks": -2, "rope": -1, "bow": 1}),
    ("burn charcoal", 3, "forge", None, {"wood": -2, "charcoal": 2}),
    ("smelt iron", 4, "forge", None, {"ore": -2, "charcoal": -1, "iron": 1}),
    ("forge sickle", 4, "forge", None, {"iron": -1, "wood": -1, "sickle": 1}),
    ("forge sword", 6, "forge", None, {"iron": -2, "planks": -1, "sword": 1}),
    ("forge shield", 5, "forge", None, {"iron": -1, "planks": -2, "shield": 1}),
)


def workshop() -> Model:
    actions = [Action(f"go to {place}", cost, {"at": {"!=": place}}, {"at": place}) for place, cost in _WALKS.items()]
    for name, cost, place, tool, changes in _RECIPES:
        made = {each: True for each in changes if each in _TOOLS}
        needs = {"at": place} | dict.fromkeys(made, False) | ({tool: True} if tool else {})
        actions.append(Action(name, cost, needs, made, {each: changes[each] for each in changes if each not in made}))
    goods = {good: {"min": 0, "max": _MOST_CARRIED} for action in actions for good in action.adds}
    return Model({"at": list(_WALKS)} | goods | dict.fromkeys(_TOOLS, "bool"), actions)

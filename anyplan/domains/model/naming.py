"""Finds the action that a misspelt name was probably meant for, in short pieces however many actions there are."""

from anyplan.worlds.models.grounded_task import GroundedTask
from anyplan_protocol._errors import unknown
from anyplan_protocol._spelling import nearest_name
from anyplan_protocol._steps import Steps

_IN_A_PIECE = 256


def unknown_action(name: object, task: GroundedTask) -> Steps[str]:
    kept: list[str] = []
    for first in range(0, task.count, _IN_A_PIECE):
        names = sorted([*kept, *map(task.name_of, range(first, min(first + _IN_A_PIECE, task.count)))])
        if task.count <= _IN_A_PIECE or not isinstance(name, str):
            return unknown("action", name, names)
        kept = [nearest_name(name, names) or names[0]]
        yield
    return unknown("action", name, kept)

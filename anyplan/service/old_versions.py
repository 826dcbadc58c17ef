"""Finds memory for changes to kept worlds, when the budget is full."""

from collections.abc import Iterable

from anyplan.service.session import Session
from anyplan.service.shared import Shared
from anyplan.service.ticket import State


def free_something_old(shared: Shared, sessions: Iterable[Session]) -> bool:
    """Frees one thing that may hold an old version of a world. False if there is nothing."""
    if shared.workers.free_one() or shared.budget.tables.drop_an_idle_one():
        return True
    newest = {world for worlds in shared.shelves.values() for world in worlds.newest()}
    lineages = {world.lineage for world in newest}
    holders = (
        (world.lineage in lineages, ticket.is_running, ticket)  # before a patch, it holds only some overlays
        for session in sessions
        for ticket in session.tickets.values()
        if ticket.state is not State.OVER and (world := ticket.job.kept_world) and world not in newest
    )
    if (first := min(holders, key=lambda holder: holder[:2], default=None)) is not None:
        first[2].give_way()
    return first is not None

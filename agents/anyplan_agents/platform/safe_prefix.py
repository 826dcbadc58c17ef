"""How much of a partial plan is safe to play, in a world where a drop may be final."""

from anyplan_agents.platform.world import JUMP, LEFT, RIGHT, Body, PlatformWorld

_TURNED = {0: 0, LEFT: RIGHT, RIGHT: LEFT}
_FULL_JUMP = 9  # frames of holding the button


def safe_prefix(world: PlatformWorld, body: Body, plan: list[int]) -> list[int]:
    """The first frames of a plan, up to the last place where the body stands and can get back to `body`.

    So whatever could be reached from `body` can still be reached after them.
    """
    bodies, safe = world.foresee(body, plan), 0
    for frame in range(1, len(bodies)):
        if world.stands(bodies[frame]):
            if not _can_undo(world, bodies[safe], plan[safe:frame], bodies[frame]):
                break
            safe = frame
    return plan[:safe]


def _can_undo(world: PlatformWorld, before: Body, frames: list[int], after: Body) -> bool:
    """Tries the same run backward, with a jump at any moment or none. Only the very same state will do."""
    run = [_TURNED[buttons & ~JUMP] for buttons in reversed(frames)]
    for takeoff in range(len(run), -1, -1):
        way_back = [buttons | JUMP * (takeoff <= frame < takeoff + _FULL_JUMP) for frame, buttons in enumerate(run)]
        body = world.foresee(after, way_back)[-1]
        while not world.stands(body):
            body = world.after(body, 0)
        if body == before:
            return True
    return False

"""What to tell a user whose class breaks the rules. The usual, right answers never come here."""

import inspect
import math
import sys
from collections.abc import Mapping, Sized
from typing import Any

from anyplan_protocol._errors import PlannerError, bad_problem, quote

MOST_COST = 1e290  # so that no sum overflows, which would look like a proof that there is no plan
_SHAPE = "successors must return or yield triples of (action, next_state, cost), as in [('go', (1, 2), 1.5)]"
SWAPPED = f"the start's actions look like states, and its next states do not: {_SHAPE}"
NO_ANSWER = "is_goal returned None for every state, so it may lack a return statement; it must return True at a goal"
_HASHABLE = {
    list: "use a tuple, as in tuple(items)",
    set: "use a frozenset, as in frozenset(facts)",
    dict: "use a frozenset of its pairs, as in frozenset(facts.items())",
    bytearray: "use bytes, as in bytes(cells)",
}


class MistakeError(PlannerError, TypeError, ValueError):
    """It is each of the errors that Python itself would raise, and a server passes its whole message on."""


def slow_number(value: Any, what: str, state: object, move: object) -> float:
    """A cost or an estimate that is not an ordinary int or float. `move` is the triple that a cost came in."""
    try:
        number = float(value) if not isinstance(value, str) and hasattr(value, "__float__") else math.nan
    except OverflowError:
        number = math.inf if value > 0 else -math.inf
    except (TypeError, ValueError):  # such as an array
        number = math.nan
    if MOST_COST < number < sys.float_info.max:
        raise _mistake(f"{what} must be at most {MOST_COST:g} or infinite, but is {_show(value)} at {_show(state)}")
    if number >= 0:
        return number if number <= MOST_COST else math.inf
    text = f"{what} must be a number that is not negative, but is {_show(value)} at {_show(state)}"
    raise _mistake(text if move is None else f"{text}, in the move {_show(move)}; {_SHAPE}")


def check_iterable(found: object, state: object) -> None:
    if hasattr(found, "__iter__") or hasattr(found, "__getitem__"):
        return
    advice = "; for a state that has no moves, return []" if found is None else ""
    raise _mistake(f"{_SHAPE}, but it returned {_show(found)} at {_show(state)}{advice}")


def wrong_move(move: object, found: object, state: object) -> MistakeError:
    """`move` is an item of `found`, and is no triple."""
    if isinstance(found, Mapping):
        what = f"it returned a dict, {_show(found)},"
    elif isinstance(found, tuple) and len(found) == 3 and hasattr(found[2], "__float__"):
        what = f"it returned one triple with no list around it, {_show(found)},"
    elif isinstance(move, tuple | list):
        what = f"it gave {_show(move)}, which has {len(move)} item{'s' * (len(move) != 1)},"
    else:
        what = f"it gave {_show(move)}"
    return _mistake(f"{_SHAPE}, but {what} at {_show(state)}")


def as_triple(move: Any, found: object, state: object) -> tuple[Any, ...]:
    """For a move that is not a plain tuple of three. A list or a named tuple will do too."""
    try:
        items = iter(() if isinstance(move, str) or (isinstance(move, Sized) and len(move) != 3) else move)
    except TypeError:
        raise wrong_move(move, found, state) from None
    if len(triple := tuple(items)) != 3:
        raise wrong_move(move, found, state)
    return triple


def check_hashable(state: object, parent: object, is_start: bool) -> None:
    if _is_hashable(state):
        return
    part = state
    while isinstance(part, tuple) and (inner := [each for each in part if not _is_hashable(each)]):
        part = inner[0]
    if hasattr(part, "__dataclass_fields__"):
        advice = "use @dataclass(frozen=True), and give it only hashable fields"
    elif type(part).__name__ == "ndarray":
        advice = "use a tuple or bytes, as in array.tobytes()"
    else:
        fitting = (text for kind, text in _HASHABLE.items() if isinstance(part, kind))
        advice = next(fitting, "give its class __hash__ as well as __eq__")
    subject = f"the start, {_show(state)}," if is_start else f"the state {_show(state)}, after {_show(parent)},"
    kind = f"{'is' if part is state else 'holds'} a value of type {type(part).__name__}"
    shape = "" if is_start else f"; {_SHAPE}"
    raise _mistake(f"a state must be hashable, but {subject} {kind}: {advice}{shape}") from None


def overestimate(state: object, h: float, cost_left: float) -> str:
    return (
        f"h overestimates: it is {h:.15g} at {_show(state)}, but a plan from there costs only {cost_left:.15g}."
        " So a cheaper plan may have been missed, and the lower bound is given as 0"
    )


def wrong_traits(problem: object, traits: object) -> str:
    return (
        f"{type(problem).__name__}.traits is {_show(traits)}, which is not an anyplan.Traits, so anyplan.Traits.MAP is"
        " used; give a value such as anyplan.Traits.PUZZLE, or rename the attribute if it means something else"
    )


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _show(value: object) -> str:
    return "None" if value is None else quote(value)


def _mistake(text: str) -> MistakeError:
    return MistakeError("internal", text)


def refuse_a_class(problem: object) -> None:
    """A class whose functions need no `self` can serve as it is."""
    if isinstance(problem, type) and inspect.isfunction(is_goal := getattr(problem, "is_goal", None)):
        try:
            inspect.signature(is_goal).bind(None)
        except TypeError:
            name = problem.__name__
            raise bad_problem(f"{name} is a class; give an instance of it, as in {name}(...)") from None

"""The actions of a hint, which may be any values, in the form in which a built-in domain writes them."""

from typing import Any

_LONGEST_ACTION = 8  # items


def plain(action: Any, is_outermost: bool) -> Any:
    """As a domain would have written it, or None if no built-in domain has such an action."""
    if type(action) is not int and type(action) is not list and hasattr(action, "tolist"):  # from numpy
        action = action.tolist()
    if type(action) is int:
        return action if action.bit_length() <= 64 - (action < 0) else None
    if type(action) is float:
        return int(action) if action.is_integer() and abs(action) < 2.0**63 else action
    if isinstance(action, (list, tuple)) and is_outermost and len(action) <= _LONGEST_ACTION:
        return [plain(item, False) for item in action]
    return (
        action
        if type(action) is str and (action.isascii() or action == action.encode(errors="replace").decode())
        else None
    )

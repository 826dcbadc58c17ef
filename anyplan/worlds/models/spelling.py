"""Says which of thousands of variables or values a misspelt name was meant for, in well under a millisecond."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from anyplan_protocol._errors import quote, unknown

_FEW = 256
_MOST_COMPARED = 64  # characters, at each end of a name


def unknown_name(what: str, given: object, names: Collection[str]) -> str:
    if len(names) <= _FEW:
        return unknown(what, given, names)
    nearest = _nearest(str(given), map(str, names)) if isinstance(given, str) else None
    return f"unknown {what} {quote(given)}" + ("" if nearest is None else f"; did you mean {quote(nearest)}?")


def _nearest(given: str, names: Iterable[str]) -> str | None:
    """A slip leaves both ends of a name as they were. At least half of the two names must agree."""
    nearest, best = None, 0.5
    for name in names:
        shorter = min(len(given), len(name))
        front, back, most = 0, 0, min(shorter, _MOST_COMPARED)
        while front < most and given[front] == name[front]:
            front += 1
        while back < most and given[len(given) - 1 - back] == name[len(name) - 1 - back]:
            back += 1
        likeness = 2.0 * min(front + back, shorter) / max(min(len(given) + len(name), 4 * _MOST_COMPARED), 1)
        if likeness > best:
            nearest, best = name, likeness
    return nearest

"""Finds the name that was probably meant, quickly enough for a server's loop however many or long the names are."""

import bisect
import difflib

_LEAST_LIKENESS = 0.5
_MOST_COMPARISONS = 12_000  # of one character with another, which takes difflib about a millisecond at worst


def nearest_name(name: str, names: list[str]) -> str | None:
    """`names` is sorted."""
    if len(name) * sum(map(len, names)) <= _MOST_COMPARISONS:
        return next(iter(difflib.get_close_matches(name.lower(), names, 1, _LEAST_LIKENESS)), None)
    # A slip leaves the beginning of a name as it was, or its end.
    backwards = sorted(each[::-1] for each in names)
    candidates = _neighbours(name, names) + [each[::-1] for each in _neighbours(name[::-1], backwards)]
    best = max(candidates, key=lambda candidate: _likeness(name, candidate))
    return best if _likeness(name, best) >= _LEAST_LIKENESS else None


def _neighbours(name: str, names: list[str]) -> list[str]:
    place = bisect.bisect(names, name)
    return names[max(place - 1, 0) : place + 1]


def _likeness(one: str, other: str) -> float:
    shared = _shared_beginning(one, other) + _shared_beginning(one[::-1], other[::-1])
    return 2 * min(shared, len(one), len(other)) / max(len(one) + len(other), 1)


def _shared_beginning(one: str, other: str) -> int:
    differences = (at for at, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
    return next(differences, min(len(one), len(other)))

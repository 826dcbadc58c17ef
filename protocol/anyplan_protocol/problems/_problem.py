"""What all problems share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, TypeAlias

from msgspec import Meta, Struct

from .._errors import bad_problem

Cell: TypeAlias = tuple[int, int]
Coordinate: TypeAlias = Annotated[float, Meta(ge=-1e15, le=1e15)]
Point: TypeAlias = tuple[Coordinate, Coordinate]
Size: TypeAlias = Annotated[int, Meta(ge=1)]


class Problem(Struct, tag_field="domain", omit_defaults=True, forbid_unknown_fields=True):
    """The base class of all the built-in problems. In a dict or a message, the field `domain` says which one is
    meant.
    """

    def _check(self) -> Iterable[None]:
        """Raises InputError if the fields, each of the right type, break the domain's rules.

        A long check is a generator that yields between pieces. A short one returns `()`.
        """
        raise NotImplementedError


def check_inside(cell: Sequence[int], width: int, height: int, name: str) -> None:
    x, y = cell[:2]
    if not (0 <= x < width and 0 <= y < height):
        swapped = "; cells are [x, y], the column first" if 0 <= y < width and 0 <= x < height else ""
        raise bad_problem(f"{name} [{x}, {y}] is off the map, which is {width} wide and {height} high{swapped}")


def check_permutation(numbers: list[int], expected: range, name: str) -> None:
    if sorted(numbers) == list(expected):
        return
    rule = f"{name} must hold each of {expected[0]} to {expected[-1]} once"
    if len(numbers) != len(expected):
        raise bad_problem(f"{rule}, so {len(expected)} numbers, but it has {len(numbers)}")
    for number, count in Counter(numbers).items():
        if number not in expected or count > 1:
            raise bad_problem(f"{rule}, but it has {number}" + (f" {count} times" if count > 1 else ""))

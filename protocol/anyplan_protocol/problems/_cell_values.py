"""What the numbers in a map mean. The planner works with a costmap's values, whichever kind it was sent."""

from collections.abc import Callable, Sequence
from functools import cache

from .._errors import bad_problem

BLOCKED = 253  # the least value of a blocked cell
OCCUPIED, UNKNOWN = 254, 255  # as in a Nav2 costmap
DEAREST = 252
_CERTAIN = 100  # an occupancy, in percent
_LEGAL_OCCUPANCIES = bytes([*range(_CERTAIN + 1), UNKNOWN])


def cost_of_occupancy(percent: int, lethal: int = _CERTAIN) -> int:
    if percent > _CERTAIN:
        return UNKNOWN
    if percent >= lethal:
        return OCCUPIED
    return BLOCKED if percent == _CERTAIN - 1 else percent and 1 + (percent - 1) * 251 // 97


class CellValues:
    def __init__(self, is_occupancy: bool, lethal: int) -> None:
        self.is_occupancy = is_occupancy
        self._table = bytes(cost_of_occupancy(value, lethal) for value in range(256)) if is_occupancy else None

    def as_costs(self, values: bytes | Sequence[int], name_of: Callable[[int], str]) -> bytes:
        """The values are from -1 to 255. `name_of` gives the name of the field that has an index, for an error."""
        if not isinstance(values, bytes):
            if -1 in values:
                if not self.is_occupancy:
                    remedy = "for an occupancy grid, send the map with values 'occupancy'"
                    raise bad_problem(f"{name_of(values.index(-1))} must be at least 0, not -1; {remedy}")
                values = [value & UNKNOWN for value in values]
            values = bytes(values)
        if self.is_occupancy and (wrong := values.translate(None, _LEGAL_OCCUPANCIES)):
            rule = "an occupancy is from 0 to 100, or else -1 or 255 for unknown"
            raise bad_problem(f"{name_of(values.index(wrong[0]))} is {wrong[0]}, but {rule}")
        return values.translate(self._table)


@cache
def cell_values(values: str | None, lethal: int | None) -> CellValues:
    return CellValues(values == "occupancy", lethal or _CERTAIN)

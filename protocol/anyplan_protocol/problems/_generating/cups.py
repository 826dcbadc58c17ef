"""The two "cups" maps, drawn from what the paper says of its Figure 3."""

from .._problem import Cell

_CUPS, _SPACING, _LIP = 30, 8, 4
_ROOM_HEIGHT, _GAP = 48, 5
_MARGIN, _PORCH = 3, 8


def draw_cups(goal_inside: bool) -> tuple[list[str], Cell, Cell]:
    """The rows, the start and the goal."""
    left = top = _MARGIN
    right, bottom = left + _PORCH + _CUPS * _SPACING + _PORCH, top + _ROOM_HEIGHT
    cells = [["."] * (right + _MARGIN + 1) for _ in range(bottom + _MARGIN + 1)]

    def wall(x0: int, y0: int, x1: int, y1: int) -> None:
        for y in range(y0, y1 + 1):
            cells[y][x0 : x1 + 1] = "#" * (x1 - x0 + 1)

    for y in (top, bottom):
        wall(left, y, right, y)
        cells[y][left + 2] = cells[y][left + 3] = "."  # the exits
    for x in (left, right):
        wall(x, top, x, bottom)
    for cup in range(_CUPS):  # each opens toward the start, and leaves a gap at the other wall from the last
        x = left + _PORCH + (cup + 1) * _SPACING
        lip = bottom - _GAP if cup % 2 else top + _GAP
        wall(x, *((top, x, lip) if cup % 2 else (lip, x, bottom)))
        wall(x - _LIP, lip, x, lip)
    middle = (top + bottom) // 2
    return ["".join(row) for row in cells], (left + 3, middle), (right - 2 if goal_inside else right + 2, middle)

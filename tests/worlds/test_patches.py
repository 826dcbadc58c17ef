"""A patch is made whole or not at all, and costs memory only where it changes the map."""

import pytest

from anyplan.kernel.bytemap import OVERLAY_BYTES
from anyplan.worlds.budget import Budget
from anyplan_protocol import InputError, PlannerError
from anyplan_protocol._steps import finish
from searching import AMPLE, keeping, patch

SIDE = 300
BLANK = {"width": SIDE, "height": SIDE, "cells": bytes(SIDE * SIDE)}
MANY = [[x, y, 7] for x in range(0, SIDE, 3) for y in range(0, SIDE, 5)]


def window(x, y, width, height, cells=None):
    cells = [7] * (width * height) if cells is None else cells
    return {"window": {"x": x, "y": y, "width": width, "height": height, "cells": cells}}


def cells_of(world):
    return bytes(finish(world.flattened()).cells)


@pytest.mark.parametrize(
    ("fields", "sectors"),
    [
        ({"cells": [[5, 5, 0]]}, 0),
        ({"cells": [[0, 0, 7], [63, 63, 7]]}, 1),
        ({"cells": [[0, 0, 7], [299, 299, 7]]}, 2),
        (window(63, 63, 2, 2), 4),
        (window(0, 64, SIDE, 64), 5),
    ],
)
def test_a_patch_is_charged_for_the_sectors_that_it_changes_and_the_old_version_stays(fields, sectors):
    maps = keeping(budget := Budget(AMPLE), BLANK)
    old = maps.find("kept")
    patch(maps, **fields)
    assert budget.held == SIDE * SIDE + sectors * OVERLAY_BYTES
    assert cells_of(old) == BLANK["cells"]
    changed = len(fields["window"]["cells"]) if "window" in fields else 2 * bool(sectors)
    assert cells_of(maps.find("kept")).count(7) == changed


def test_a_sector_is_charged_only_while_some_version_has_it():
    maps = keeping(budget := Budget(AMPLE), BLANK)
    patch(maps, cells=[[1, 1, 1]])
    in_use = maps.find("kept")
    for value in range(2, 200):
        patch(maps, cells=[[1, 1, value]])
    assert (budget.held, in_use.cells.value(1, 1)) == (SIDE * SIDE + 2 * OVERLAY_BYTES, 1)
    del in_use
    assert budget.held == SIDE * SIDE + OVERLAY_BYTES


@pytest.mark.parametrize(
    ("values", "fields", "words"),
    [
        ("costmap", {"cells": [*MANY, [SIDE, 0, 7]]}, r"cells\[6000\] \[300, 0\] is off the map"),
        ("costmap", {"cells": [*MANY, [0, 0, -1]]}, r"cells\[6000\]\[2\]"),
        ("occupancy", {"cells": [*MANY, [0, 0, 101]]}, r"cells\[6000\]\[2\]"),
        ("occupancy", window(0, 0, 200, 200, bytes([7] * 39_999 + [254])), r"window.cells\[39999\]"),
        ("costmap", window(0, 0, 200, 200, [7] * 39_999 + [256]), r"window.cells\[39999\]"),
        ("costmap", window(299, 0, 2, 1), "last cell"),
        ("costmap", window(0, 0, 2, 2, [7] * 3), "has 3 cells"),
        ("costmap", window(0, 0, 1, 1) | {"cells": [[0, 0, 7]]}, "exactly one"),
        ("costmap", {}, "exactly one"),
    ],
)
def test_a_partly_wrong_patch_changes_nothing(values, fields, words):
    maps = keeping(budget := Budget(AMPLE), BLANK | {"values": values})
    with pytest.raises(InputError, match=words):
        patch(maps, **fields)
    assert (cells_of(maps.find("kept")), budget.held) == (BLANK["cells"], SIDE * SIDE)


def test_a_patch_that_does_not_fit_changes_nothing():
    maps = keeping(budget := Budget(SIDE * SIDE * 3 // 2), BLANK)
    with pytest.raises(PlannerError, match="a patch to the map"):
        patch(maps, cells=MANY)
    assert (cells_of(maps.find("kept")), budget.held) == (BLANK["cells"], SIDE * SIDE)

"""Reads objects that are shaped like the map messages of ROS, without importing ROS."""

import math
import struct
from contextlib import suppress
from typing import Any

from ..._errors import InputError

_DIGITS_OF_A_FLOAT32 = 9
_MOST_TILT = 1e-3  # in radians. It allows for rounding, and moves a point 100 m away by only 0.05 mm


def is_occupancy_grid(value: object) -> bool:
    return hasattr(value, "info") and hasattr(value, "data")


def occupancy_grid_fields(grid: Any) -> dict[str, Any]:
    """The fields of a `Map`, from a `nav_msgs/OccupancyGrid`. The planner checks their values."""
    try:
        info = grid.info
        position, turn = info.origin.position, info.origin.orientation
        # This form does not need a quaternion of length 1, and gives 0 for one that was left as all zeros.
        yaw = math.atan2(2 * (turn.w * turn.z + turn.x * turn.y), turn.w**2 + turn.x**2 - turn.y**2 - turn.z**2)
        tilt = 2 * math.atan2(math.hypot(turn.x, turn.y), math.hypot(turn.z, turn.w))
        fields = {
            "width": info.width,
            "height": info.height,
            "cells": grid.data,
            "resolution": _as_it_was_written(float(info.resolution)),
            "origin": (float(position.x), float(position.y), yaw),
            "values": "occupancy",
        }
    except (AttributeError, TypeError, ValueError, OverflowError) as error:
        raise InputError("bad_problem", f"map is not shaped like an OccupancyGrid: {error}") from None
    if tilt > _MOST_TILT:
        cause = f"the origin of the OccupancyGrid has a roll or a pitch, which tilts it by {tilt:.3g} radians"
        raise InputError("bad_problem", f"{cause}; a map must be level")
    return fields


def grid_update_fields(update: Any) -> dict[str, Any]:
    """The fields of a `Window`, from a `map_msgs/OccupancyGridUpdate`."""
    if isinstance(update, dict):
        rest = {name: value for name, value in update.items() if name not in ("header", "data")}
        return {"values": "occupancy", **rest, "cells": update["data"]}
    try:
        place = {"x": update.x, "y": update.y, "width": update.width, "height": update.height}
        return place | {"cells": update.data, "values": "occupancy"}
    except AttributeError as error:
        forms = "a Window, a dict or an OccupancyGridUpdate, and `Window.from_array` makes one from an array"
        raise InputError("bad_message", f"window must be {forms}: {error}") from None


def _as_it_was_written(number: float) -> float:
    """ROS holds a resolution in 32 bits, so 0.05 arrives as 0.05000000074, and 1 m would fall short of cell 20."""
    with suppress(OverflowError):
        for digits in range(1, _DIGITS_OF_A_FLOAT32 + 1):
            short = float(f"{number:.{digits}g}")
            if struct.unpack("<f", struct.pack("<f", short))[0] == number:
                return short
    return number

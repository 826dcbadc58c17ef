"""Stands in for `map_msgs`, with a real generated type that has the same fields."""

from stand_in_msgs.msg import GridUpdate as OccupancyGridUpdate

__all__ = ["OccupancyGridUpdate"]

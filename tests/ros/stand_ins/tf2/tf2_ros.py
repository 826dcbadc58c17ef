"""Stands in for the part of tf2 that the node calls. It follows no chains, and does not interpolate.

It hears one TransformStamped at a time on the topic `transform`, because there is no `tf2_msgs` either.
"""

from geometry_msgs.msg import TransformStamped
from rclpy.time import Time


class TransformException(Exception):
    pass


class Buffer:
    def __init__(self, cache_time=None, node=None):
        self._history = {}

    def set_transform(self, transform):
        self._history.setdefault((transform.header.frame_id, transform.child_frame_id), []).append(transform)

    def lookup_transform(self, target_frame, source_frame, time):
        for transform in reversed(self._history.get((target_frame, source_frame), [])):
            stamp = Time.from_msg(transform.header.stamp).nanoseconds
            if 0 in (stamp, time.nanoseconds) or stamp == time.nanoseconds:
                return transform
        raise TransformException(f'"{source_frame}" is not known at that time')


class TransformListener:
    def __init__(self, buffer, node):
        node.create_subscription(TransformStamped, "transform", buffer.set_transform, 100)

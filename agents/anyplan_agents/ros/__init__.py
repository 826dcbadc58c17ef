"""`anyplan-ros`, a ROS 2 node that plans through an anyplan server. Only the command is public.

`node`, `actions` and `following` use rclpy, whose executor has a thread of its own. The other modules need no ROS,
and run under trio.
"""

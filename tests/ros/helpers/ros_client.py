"""A real rclpy client, and the processes that it talks to."""

import array
import itertools
import math
import signal
import subprocess
import time
from typing import NamedTuple

from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import ComputePathToPose
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

PATIENCE = 120  # seconds. Only a failing test waits this long
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
VOLATILE = QoSProfile(depth=1)
BEST_EFFORT = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
SUCCEEDED, CANCELED, ABORTED = 4, 5, 6
_ATTEMPTS = itertools.count(1)


class Outcome(NamedTuple):
    status: int
    code: int
    poses: list
    result: object


class Process:
    def __init__(self, command, log, environment=None):
        self._log = log
        with log.open("w") as file:
            self.process = subprocess.Popen(command, stdout=file, stderr=file, env=environment)

    @property
    def log(self):
        return self._log.read_text()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()


def stamped(pose, frame="map", stamp=None):
    message = PoseStamped()
    message.header.frame_id, message.header.stamp = frame, stamp or message.header.stamp
    set_pose(message.pose, pose)
    return message


def set_pose(message, pose):
    message.position.x, message.position.y = float(pose[0]), float(pose[1])
    message.orientation.z, message.orientation.w = math.sin(pose[2] / 2), math.cos(pose[2] / 2)


def poses_of(path):
    assert all(each.header == path.header for each in path.poses)
    poses = [(each.pose.position, each.pose.orientation) for each in path.poses]
    assert all(math.isclose(math.hypot(turn.z, turn.w), 1) and turn.x == turn.y == 0 for _, turn in poses)
    return [(place.x, place.y, 2 * math.atan2(turn.z, turn.w)) for place, turn in poses]


def grid_of(floor):
    grid = OccupancyGrid(data=array.array("b", floor.cells.tobytes()))
    grid.header.frame_id, grid.info.resolution = floor.frame, floor.resolution
    grid.info.height, grid.info.width = floor.cells.shape
    set_pose(grid.info.origin, floor.origin)
    return grid


class Client:
    """It spins only while a test waits."""

    def __init__(self, node):
        self.node, self.watched = node, []
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._actions = []

    def close(self):
        for action in self._actions:
            action.destroy()
        self._executor.shutdown()
        self.node.destroy_node()

    def holds_within(self, seconds, condition):
        end = time.monotonic() + seconds
        while not (value := condition()) and time.monotonic() < end:
            self._executor.spin_once(timeout_sec=0.02)
            assert all(each.process.poll() is None for each in self.watched), "the node has exited"
        return value

    def until(self, condition):
        value = self.holds_within(PATIENCE, condition)
        assert value, "it never happened"
        return value

    def wait(self, future):
        self.until(future.done)
        return future.result()

    def call(self, service_type, name, request):
        """DDS drops a reply if the server has not yet found the client, so it asks again."""
        service = self.node.create_client(service_type, name)
        self.until(service.service_is_ready)

        def attempt():
            future = service.call_async(request)
            return self.holds_within(3, future.done) and future

        return self.until(attempt).result()

    def now(self):
        return self.node.get_clock().now().to_msg()

    def action(self, name="anyplan/compute_path_to_pose", action_type=ComputePathToPose):
        """Returns once each of the action's services has answered, so no later reply can be dropped."""
        action = ActionClient(self.node, action_type, name)
        self._actions.append(action)
        self.until(action.server_is_ready)

        def answers():
            sent = action.send_goal_async(action_type.Goal(planner_id="is anyone there"))
            return (
                self.holds_within(3, sent.done)
                and self.holds_within(3, sent.result().get_result_async().done)
                and self.holds_within(3, sent.result().cancel_goal_async().done)
            )

        self.until(answers)
        return action

    def send(self, action, start, goal, **fields):
        """`start` and `goal` are poses or messages. Without a start, the node must find the robot."""
        start, goal = (stamped(end) if isinstance(end, tuple) else end for end in (start, goal))
        fields |= ({"start": start, "use_start": True} if start else {}) | ({"goal": goal} if goal else {})
        handle = self.wait(action.send_goal_async(action._action_type.Goal(**fields)))
        assert handle.accepted
        return handle, handle.get_result_async()

    def outcome(self, sent):
        answer = self.wait(sent[1])
        return Outcome(answer.status, answer.result.error_code, poses_of(answer.result.path), answer.result)

    def ask(self, action, start, goal, **fields):
        return self.outcome(self.send(action, start, goal, **fields))

    def path(self, action, start, goal, **fields):
        outcome = self.ask(action, start, goal, **fields)
        assert (outcome.status, outcome.code, outcome.result.error_msg) == (SUCCEEDED, 0, "")
        return outcome.poses

    def refusal(self, action, start, goal, **fields):
        outcome = self.ask(action, start, goal, **fields)
        assert (outcome.status, outcome.poses) == (ABORTED, [])
        return outcome.code, outcome.result.error_msg

    def until_code(self, code, action, start, goal):
        """Waits for the node to hear something, by asking a question whose answer then changes."""
        self.until(lambda: self.ask(action, start, goal).code == code)

    def cancel(self, sent):
        assert self.wait(sent[0].cancel_goal_async()).return_code == CancelGoal.Response.ERROR_NONE
        return self.outcome(sent)

    def publish_map(self, floor, topic="map"):
        publisher = self.node.create_publisher(OccupancyGrid, topic, LATCHED)
        publisher.publish(grid_of(floor))
        return publisher

    def plans(self, topic="plan"):
        """A list that grows as plans arrive."""
        plans = []
        self.node.create_subscription(Path, topic, lambda path: plans.append(poses_of(path)), 1000)
        return plans

    def send_until_planned(self, action, start, goal, topic="plan"):
        """Returns a running goal for which a plan has been published.

        The node may not have found the subscription yet, so the goal is sent again. Each has a start of its own, a
        hair from the others, so that an earlier one's plan is not taken for its own.
        """
        plans = self.plans(topic)

        def attempt():
            x = start[0] + next(_ATTEMPTS) * 1e-10
            sent = self.send(action, (x, *start[1:]), goal)
            return self.holds_within(3, lambda: any(plan and plan[0][0] == x for plan in plans)) and sent

        return self.until(attempt)

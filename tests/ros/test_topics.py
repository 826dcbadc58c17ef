"""Maps, poses and goals, as they arrive through real DDS."""

import array
import math

import pytest
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock

from ros_client import BEST_EFFORT, LATCHED, VOLATILE, grid_of, set_pose, stamped
from ros_floors import EAST, IN_THE_WALL, SOUTH_DOOR, WEST, Floor, check_round, door_of, two_rooms

TF_ERROR, START_OCCUPIED, TIMEOUT = 202, 205, 207


def test_maps_are_heard_from_each_kind_of_publisher_in_turn(client, start_node):
    floor = two_rooms()
    latched = client.publish_map(floor, "costmap")  # once, before the node exists
    start_node(map_topic="costmap")
    action = client.action()
    check_round(floor, client.path(action, WEST, EAST), WEST, EAST)
    client.node.destroy_publisher(latched)

    for column, qos in enumerate([VOLATILE, BEST_EFFORT, LATCHED]):
        publisher = client.node.create_publisher(OccupancyGrid, "costmap", qos)
        grid, wall = grid_of(floor.painted(column, 0, 1, 1)), floor.at(column, 0)

        def is_heard(publisher=publisher, grid=grid, wall=wall):
            publisher.publish(grid)
            return client.ask(action, wall, EAST).code == START_OCCUPIED

        client.until(is_heard)
        client.node.destroy_publisher(publisher)


def test_a_costmap_is_followed_through_its_updates_and_as_it_rolls(client, start_node):
    node = start_node(map_topic="global_costmap/costmap")
    floor = two_rooms().inflated_as_by_nav2(0.2)
    maps = client.publish_map(floor, "global_costmap/costmap")
    lasting = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    updates = client.node.create_publisher(OccupancyGridUpdate, "global_costmap/costmap_updates", lasting)
    action = client.action()
    check_round(floor, poses := client.path(action, WEST, EAST), WEST, EAST)
    assert door_of(poses) == "south"

    updates.publish(OccupancyGridUpdate(x=79, y=0, width=2, height=1, data=[100, 100]))
    client.until(lambda: "2 × 1 cells at [79, 0] do not fit in 80 × 60" in node.log)
    x, y, width, height = SOUTH_DOOR
    wall = array.array("b", [100] * width * height)
    updates.publish(OccupancyGridUpdate(x=x, y=y, width=width, height=height, data=wall))
    client.until_code(START_OCCUPIED, action, floor.at(39, 17), EAST)
    floor = floor.painted(*SOUTH_DOOR)
    check_round(floor, client.path(action, WEST, EAST), WEST, EAST)

    rolled = Floor(floor.cells[5:, 5:], 0.05, (10.0, 20.0, 2.0))
    maps.publish(grid_of(rolled))
    start, goal = rolled.at(10, 10), rolled.at(50, 10, 1.0)
    client.until_code(0, action, start, goal)
    check_round(rolled, client.path(action, start, goal), start, goal)


@pytest.mark.parametrize("kind", [PoseStamped, PoseWithCovarianceStamped, Odometry])
def test_rviz_gets_a_path_where_there_is_no_nav2_and_no_tf2(kind, client, start_node, bare_path):
    node = start_node(environment={"PYTHONPATH": bare_path}, pose_topic="pose", pose_timeout=0)
    client.publish_map(floor := two_rooms())
    pose = kind()
    pose.header.frame_id = "/map"
    set_pose(getattr(pose.pose, "pose", pose.pose), WEST)
    client.node.create_publisher(kind, "pose", LATCHED).publish(pose)
    plans, goals = client.plans(), client.node.create_publisher(PoseStamped, "goal_pose", 1)

    def ask(goal, is_answered):
        client.until(lambda: goals.publish(goal) or client.holds_within(1, is_answered))

    ask(stamped(EAST), lambda: any(plans))
    check_round(floor, next(filter(None, plans)), WEST, EAST)
    ask(stamped(IN_THE_WALL), lambda: "GOAL_OCCUPIED" in node.log and plans[-1] == [])
    ask(stamped(EAST, "odom"), lambda: "no transform from 'odom' to the map's frame 'map': tf2_ros is" in node.log)
    assert "nav2_msgs cannot be imported" in node.log


def transform(child, pose, stamp):
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id, message.header.stamp = "map", stamp
    message.transform.translation.x, message.transform.translation.y = pose[:2]
    message.transform.rotation = stamped(pose).pose.orientation
    return message


def test_poses_come_through_tf2_and_age_by_the_simulations_clock(client, start_node):
    start_node(use_sim_time=True)
    client.publish_map(floor := two_rooms())
    action = client.action()
    transforms = client.node.create_publisher(TransformStamped, "transform", 10)
    clock = client.node.create_publisher(Clock, "/clock", 1)
    code, message = client.refusal(action, None, EAST)
    assert code == TF_ERROR and "'base_link'" in message

    def at_second(second, goal):
        clock.publish(Clock(clock=Time(sec=second)))
        transforms.publish(transform("odom", (1.0, 0.0, math.pi / 2), Time(sec=40)))
        transforms.publish(transform("odom", (0.0, 0.0, 0.0), Time(sec=50)))
        transforms.publish(transform("base_link", WEST, Time(sec=50)))
        return client.ask(action, None, goal)

    goal = stamped((0.03, -1.02, 1 - math.pi / 2), "odom", Time(sec=40))  # where odom stood then, this was EAST
    client.until(lambda: (outcome := at_second(51, goal)).code == 0 and outcome.result.path.header.stamp.sec == 51)
    check_round(floor, client.path(action, None, goal), WEST, EAST)
    assert client.refusal(action, None, stamped(EAST, "odom", Time(sec=45)))[0] == TF_ERROR
    assert client.refusal(action, None, stamped(EAST, ""))[0] == TF_ERROR
    client.until(lambda: "the robot's pose is 10.0 s old" in at_second(60, goal).result.error_msg)


def test_a_map_of_the_wrong_type_is_reported_and_a_goal_then_times_out(client, start_node):
    node = start_node(costmap_update_timeout=0.05)
    client.node.create_publisher(Odometry, "map", 1)
    client.until(lambda: "has the type nav_msgs/msg/Odometry, but must have nav_msgs/msg/OccupancyGrid" in node.log)
    assert client.refusal(client.action(), WEST, EAST) == (TIMEOUT, "no map has arrived on 'map'")
    assert "TIMEOUT: no map" in node.log

import itertools
import json
import os
import signal
import subprocess

import pytest
import rclpy

from ros_client import Client, Process

NUMBERS = itertools.count()
# No test may depend on the machine's speed, so each limit is long unless the test is about it.
PATIENT = {"max_planning_time": 100, "costmap_update_timeout": 100, "transform_tolerance": 0}


@pytest.fixture(scope="session", autouse=True)
def ros():
    links = json.loads(subprocess.check_output(["ip", "-json", "link", "show", "up"]))
    if [link["ifname"] for link in links if link] != ["lo"]:
        pytest.exit("run these tests with tests/ros/run, which keeps DDS off the network", 1)
    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def client():
    """Each test has a namespace of its own, so it hears nothing that another has left."""
    client = Client(rclpy.create_node("client", namespace=f"test{next(NUMBERS)}"))
    yield client
    client.close()


@pytest.fixture
def launch(tmp_path):
    """Starts a command. It is stopped when the test ends, and its log is shown if the test fails."""
    started = []

    def launch(*command, **environment):
        started.append(Process(command, tmp_path / f"{len(started)}.log", os.environ | environment))
        return started[-1]

    yield launch
    for each in reversed(started):
        each.stop()
        print(each.log)
    assert not any("Traceback" in each.log for each in started)


@pytest.fixture
def start_node(client, launch):
    def start_node(*flags, environment=None, **parameters):
        words = ["--ros-args", "-r", f"__ns:={client.node.get_namespace()}", *flags]
        for name, value in (PATIENT | parameters).items():
            words += ["-p", f"{name}:={json.dumps(value)}"]
        client.watched.append(node := launch("anyplan-ros", *words, **(environment or {})))
        return node

    return start_node


@pytest.fixture
def start_server(client, launch):
    """Starts a planning server, always on the same port. The network namespace has no other user."""

    def start_server(*flags):
        server = launch("anyplan-server", "--port", "7683", "--workers", "1", *flags)
        client.until(lambda: "listening on" in server.log)
        server.address, server.kill = "127.0.0.1:7683", lambda: server.stop(signal.SIGKILL)
        return server

    return start_server


@pytest.fixture
def bare_path():
    """A PYTHONPATH that has neither Nav2 nor tf2."""
    return os.pathsep.join(folder for folder in os.environ["PYTHONPATH"].split(os.pathsep) if "stand_ins" not in folder)

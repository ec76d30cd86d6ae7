"""Real nodes in processes of their own, on loopback and in a private ROS domain.

This module imports without rclpy. In a test module that imports messages, start with
`pytest.importorskip("rclpy")` and `pytestmark = pytest.mark.ros`.

    @pytest.fixture(scope="module")
    def ros():
        with graph(namespace="left") as ros:
            ros.start(KINEMATICS, robot="ur5")  # or ros.start(DRIVER, port="mock"), or both
            yield ros

    response = ros.call(Trigger, "capax_driver/stop")
    handle = ros.send(MoveTo, "capax_kinematics/move_to", mode=1, target=target)
    outcome = ros.finish(handle)  # .status, .result
    states = ros.listen(JointState, "joint_states")  # a list that grows
    ros.wait(lambda: len(states) > 5, "joint states")

`ros` is a `capax_kinematics.ros.client.Client` with the methods below added. Within `graph` the
environment holds the domain, so any child process (`capax up`, `Nodes`, a script) joins it.
A wait fails at once if a started node has died, and shows its output.
"""

import json
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

KINEMATICS = "capax_kinematics.ros.node"
DRIVER = "capax_driver.ros.node"
DEADLINE = 60
DISCOVERY = 10


def target(xyz, xyzw=(0, 0, 0, 1), frame=""):
    """Return a PoseStamped."""
    from geometry_msgs.msg import PoseStamped

    message = PoseStamped()
    message.header.frame_id = frame
    position, turn = message.pose.position, message.pose.orientation
    position.x, position.y, position.z = map(float, xyz)
    turn.x, turn.y, turn.z, turn.w = map(float, xyzw)
    return message


def matrix_of(point, turn):
    """Return the 4x4 matrix of a Point or a Vector3 and a Quaternion."""
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).as_matrix()
    matrix[:3, 3] = point.x, point.y, point.z
    return matrix


class NodeProcess:
    """One node. `process` is its Popen, and `output` is what it has printed so far."""

    def __init__(self, module, namespace, parameters, log):
        command = [sys.executable, "-m", module, "--ros-args"]
        if namespace:
            command += ["-r", f"__ns:=/{namespace.strip('/')}"]
        if remap := parameters.pop("remap", None):
            command += ["-r", remap]
        for name, value in parameters.items():
            command += ["-p", f"{name}:={json.dumps(value, default=str)}"]
        self.should_run = True
        self._log = log
        with log.open("wb") as file:
            self.process = subprocess.Popen(command, stdout=file, stderr=file)

    @property
    def output(self):
        return self._log.read_text()

    def stop(self, how=signal.SIGINT):
        """Send a signal (or none, for a node that ends by itself), and return the exit status."""
        self.should_run = False
        if how:
            self.process.send_signal(how)
        return self.process.wait(DEADLINE)

    def dispose(self):
        """End the node without waiting for the arm to park."""
        for how in (signal.SIGINT, signal.SIGTERM, signal.SIGINT):
            self.process.send_signal(how)
            try:
                self.process.wait(0.5)
            except subprocess.TimeoutExpired:
                continue
        self.process.kill()
        self.process.wait()


def introduce(ros, name):
    """Before a first call, wait until its node has discovered our client.

    Until then the node loses its answers. It learns of our clients in order, so an answer
    to a newer one shows that it knows this one.
    """
    from rcl_interfaces.srv import ListParameters

    harmless = re.sub(r"(capax_(driver|kinematics))/.*", r"\1/list_parameters", name)
    if harmless == name:
        return
    client = ros.run(lambda: ros.node.create_client(ListParameters, harmless))
    began, calls = time.monotonic(), []
    while not any(call.done() for call in calls):
        waited = time.monotonic() - began
        if waited > (DISCOVERY if calls else 1):  # Not every server is a node of ours.
            break
        if client.service_is_ready() and len(calls) <= 2 * waited:
            calls.append(ros.run(lambda: client.call_async(ListParameters.Request())))
        time.sleep(0.002)
    ros.run(lambda: ros.node.destroy_client(client))


@contextmanager
def graph(namespace=""):
    """Yield a client in a new domain. On leaving, end the nodes that it started."""
    from rclpy.action import ActionClient
    from rclpy.qos import DurabilityPolicy, QoSProfile

    from capax_kinematics.ros.client import Client, private_domain

    class Graph(Client):
        def start(self, module, namespace=namespace, **parameters):
            """Start a node, by default in the graph's namespace, and return its NodeProcess."""
            nodes.append(NodeProcess(module, namespace, parameters, logs / f"{len(nodes)}.log"))
            stack.callback(nodes[-1].dispose)
            introduced.clear()
            return nodes[-1]

        def service(self, kind, name):
            service = super().service(kind, name)
            self._introduce(name)
            return service

        def send(self, kind, name, *arguments, **fields):
            if name not in self._ends:
                self._ends[name] = self.run(lambda: ActionClient(self.node, kind, name))
            self.wait(self._ends[name].server_is_ready, f"the action {name}")
            self._introduce(name)
            return super().send(kind, name, *arguments, **fields)

        def _introduce(self, name):
            if name not in introduced:
                introduced.add(name)
                introduce(self, name)

        def listen(self, kind, topic, latched=False):
            """Return a list to which each message of the topic is appended."""
            messages = []
            self.run(
                lambda: self.node.create_subscription(kind, topic, messages.append, qos(latched))
            )
            return messages

        def publisher(self, kind, topic, latched=False):
            """Return a publisher, once someone subscribes to it."""
            publisher = self.run(lambda: self.node.create_publisher(kind, topic, qos(latched)))
            self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
            return publisher

    def qos(latched):
        durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
        return QoSProfile(depth=100, durability=durability)

    def check():
        for node in nodes:
            assert not node.should_run or node.process.poll() is None, node.output

    nodes, introduced = [], set()
    with ExitStack() as stack:
        logs = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(private_domain())
        yield stack.enter_context(Graph(namespace, DEADLINE, check))

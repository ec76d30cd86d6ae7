"""The ik service's round trip, beside that of a bare node whose handler does nothing.

Run with `python -m benchmarks.ros_ik`. Both nodes run, so joint states flow meanwhile. The calls
alternate between the two servers, with the same requests, and every answer is checked.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from capax_kinematics import Robot
from capax_tools.nodes import Nodes, require_ros

ARMS = ("capax_4r", "capax_5r", "fanuc_lr_mate_200i", "ur5")
IK = "capax_kinematics/ik"


def main(calls: int = 2000) -> None:
    """Print the median round trips of each arm, and their ratio."""
    require_ros("This benchmark")
    from capax_kinematics.ros.client import private_domain

    print("| IK service | Solutions | Round trip (us) | Empty handler (us) | Ratio | Target |")
    print("|---|---|---|---|---|---|")
    for name in ARMS:
        with private_domain(), in_a_process(_serve_nothing):
            solutions, ours, empty = _measure(Robot.load(name), calls)
        print(f"| {name} | {solutions:.1f} | {ours:.0f} | {empty:.0f} | {ours / empty:.2f} | 1.3 |")


@contextmanager
def in_a_process(function: Callable[..., None], *args: Any) -> Iterator[None]:
    """Run a function in a process of its own for the length of the block."""
    process = multiprocessing.get_context("spawn").Process(target=function, args=args)
    process.start()
    try:
        yield
    finally:
        process.kill()
        process.join()


def requests(robot: Robot, count: int) -> list[Any]:
    """Return ik requests for random reachable poses."""
    from geometry_msgs.msg import PoseStamped

    from capax.srv import InverseKinematics
    from capax_kinematics.ros.messages import pose_message

    lower, upper = robot.limits.T
    q = np.random.default_rng(0).uniform(lower, upper, (count, len(lower)))
    targets = (PoseStamped(pose=pose_message(pose)) for pose in robot.fk(q))
    return [InverseKinematics.Request(target=target) for target in targets]


def connect(client: Any, name: str) -> Any:
    """Return a plain rclpy client of an ik service, once that answers."""
    from capax.srv import InverseKinematics

    service = client.run(lambda: client.node.create_client(InverseKinematics, name))
    client.wait(service.service_is_ready, name)
    client.result(service.call_async(InverseKinematics.Request()))
    return service


def _measure(robot: Robot, calls: int) -> tuple[float, float, float]:
    from capax_kinematics.ros.client import Client

    asked, answers, times = requests(robot, calls), [], []
    with (
        tempfile.TemporaryFile() as log,
        Nodes(robot.name, output=log) as nodes,
        Client(check=nodes.check) as client,
    ):
        ours, empty = connect(client, IK), connect(client, "empty")
        time.sleep(2)  # for the driver to finish starting
        for request in asked:
            start = time.perf_counter()
            answers.append(ours.call(request))
            between = time.perf_counter()
            empty.call(request)
            times.append((between - start, time.perf_counter() - between))
    for request, answer in zip(asked, answers, strict=True):
        reached = robot.fk([solution.position for solution in answer.solutions])[:, :3, 3]
        goal = request.target.pose.position
        np.testing.assert_allclose(reached - (goal.x, goal.y, goal.z), 0, atol=1e-9)
    ours_median, empty_median = 1e6 * np.median(times, axis=0)
    return float(np.mean([len(each.solutions) for each in answers])), ours_median, empty_median


def _serve_nothing() -> None:
    import rclpy

    from capax.srv import InverseKinematics

    rclpy.init()
    node = rclpy.create_node("empty")
    node.create_service(InverseKinematics, "empty", lambda _, response: response)
    rclpy.spin(node)


if __name__ == "__main__":
    main()

"""Start and stop the kinematics node and the driver node, where `ros2 launch` is absent."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import IO, Any

from capax_kinematics import CapaxError

_SHARED = ("robot", "frame_prefix", "floor", "collisions", "use_sim_time")
#: For each executable, its module and the parameters that it is given. The driver alone gets
#: the scene: the other node plans with the driver's, and a copy of its own would never change.
_NODES = {
    "kinematics_node": ("capax_kinematics.ros.node", (*_SHARED, "publish_tf")),
    "driver_node": (
        "capax_driver.ros.node",
        (*_SHARED, "port", "controller", "baud", "calibration", "scene"),
    ),
}
_PARKING_TIME = 60.0  # s, after which a node that was asked to stop is killed


def require_ros(purpose: str) -> None:
    """Raise an error that says how to get ROS, unless it is installed with our interfaces."""
    if not (find_spec("rclpy") and find_spec("capax")):
        raise CapaxError(
            f"{purpose} needs ROS 2, and capax was installed without it. On x86-64 Linux, install "
            "a C++ compiler and then capax again. With a system ROS, build capax with colcon."
        )


@dataclass
class Nodes:
    """Both nodes as child processes, for the length of a `with` block.

    Most fields are the launch arguments. `robot_options` has those that settle the robot's file,
    and `output` is a file for what the nodes print, in place of the terminal.

    Each node has its own session, so a Ctrl-C in the terminal reaches it only through `interrupt`.
    That matters, because the driver parks on the first one and stops dead on the second.
    """

    robot: str = "capax_5r"
    port: str = "mock"
    controller: str = "ssc32"
    baud: int = 0
    calibration: str = ""
    namespace: str = ""
    frame_prefix: str = ""
    publish_tf: bool = True
    floor: float | None = None
    scene: str = ""
    collisions: bool = True
    output: IO[Any] | None = None
    use_sim_time: bool = False
    robot_options: Mapping[str, str] = field(default_factory=dict)
    processes: dict[str, subprocess.Popen[bytes]] = field(default_factory=dict, init=False)
    interrupted: bool = field(default=False, init=False)

    def __enter__(self) -> Nodes:
        require_ros("Running the nodes")
        if not re.fullmatch(r"/?([A-Za-z_]\w*(/|$))*", self.namespace, re.ASCII):
            raise CapaxError(
                f'"{self.namespace}" is no ROS namespace. Use letters, digits and underscores, '
                'and no digit first: "arm_1" or "lab/arm_1".'
            )
        for name, (module, parameters) in _NODES.items():
            self.processes[name] = subprocess.Popen(
                self._command(module, parameters),
                env={**os.environ, "PYTHONSAFEPATH": "1"},  # our code, not the working folder's
                stdin=subprocess.DEVNULL,
                stdout=self.output,
                stderr=self.output,
                start_new_session=True,
            )
        if self.interrupted:  # by a signal handler, before both were there to hear it
            self.interrupt()
        return self

    def __exit__(self, *exception: object) -> None:
        """Wait for the nodes to park and end. A Ctrl-C meanwhile is passed on to them."""
        self.stop()
        while running := [each for each in self.processes.values() if each.poll() is None]:
            try:
                running[0].wait(_PARKING_TIME)
            except KeyboardInterrupt:
                self.interrupt()
            except subprocess.TimeoutExpired:
                running[0].kill()

    def stop(self) -> None:
        """Ask the nodes to park and end, unless they have been asked already."""
        if not self.interrupted:
            self.interrupt()

    def interrupt(self) -> None:
        """Pass one Ctrl-C to each node that still runs.

        It goes as SIGTERM. The nodes take the two alike, and this one leaves no traceback if it
        comes while Python is still starting.
        """
        self.interrupted = True
        for process in self.processes.values():
            process.terminate()

    def ended(self) -> list[tuple[str, int]]:
        """Return the name and the exit status of each node that has ended."""
        statuses = ((name, process.poll()) for name, process in self.processes.items())
        return [(name, status) for name, status in statuses if status is not None]

    def check(self) -> None:
        """Raise an error if a node has ended."""
        for name, status in self.ended():
            raise CapaxError(f"{name} ended with status {status}.")

    def _command(self, module: str, parameters: tuple[str, ...]) -> list[str]:
        # Should this process be killed, the kernel tells the nodes, and they do not outlive it.
        guard = ["setpriv", "--pdeathsig", "TERM"] if shutil.which("setpriv") else []
        command = [*guard, sys.executable, "-m", module, "--ros-args"]
        if namespace := self.namespace.strip("/"):
            command += ["-r", f"__ns:=/{namespace}"]
        values = {name: getattr(self, name) for name in parameters} | dict(self.robot_options)
        for name, value in values.items():
            # ROS reads each value as YAML. Quotes keep a string such as "123" or "" a string.
            if value is not None:
                command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
        return command

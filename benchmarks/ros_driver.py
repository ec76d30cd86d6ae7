"""The driver's timing, load and memory, on a mock SSC-32 at 115200 baud. Linux only.

Run with `python -m benchmarks.ros_driver [SECONDS]`. For that long the base swings to and fro
while another process floods the ik service. Bytes are timed as the mock reads them from its
pseudo-terminal. A board has its own processor, so the mock has its own process, and real-time
priority where that is allowed. A loop that only sleeps runs beside it, and shows how steady the
computer itself can be.
"""

import itertools
import multiprocessing
import os
import sys
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.ros_ik import IK, connect, in_a_process, requests
from capax_driver.mock import MockServer
from capax_driver.mock.ssc32 import MockSsc32
from capax_driver.runner import take_priority
from capax_kinematics import Planner, Robot
from capax_tools.nodes import Nodes, require_ros

_ARM = "capax_5r"
_BAUD = 115200
_IDLE_SECONDS = 10.0
_WARM_UP_SECONDS = 15.0  # long enough for the first goals' results to expire


class _TimedBoard(MockSsc32):
    """Notes when the first byte of each move command is read."""

    def __init__(self) -> None:
        super().__init__(_BAUD)
        self.moves: list[float] = []

    def receive(self, data: bytes, now: float) -> None:
        if b"#" in data:
            self.moves.append(now)
        super().receive(data, now)


def _serve_board(pipe: Connection) -> None:
    """Send the mock's port. Then answer each message with the moves since the one before."""
    take_priority()
    board = _TimedBoard()
    with MockServer(board) as mock:
        pipe.send(mock.port)
        while pipe.recv():
            moves, board.moves = board.moves, []
            pipe.send(moves)
    pipe.send([])


def _keep_time(pipe: Connection) -> None:
    """Wake every 20 ms until a message comes, and answer it with the periods in ms."""
    take_priority()
    times = [due := time.monotonic()]
    while not pipe.poll():
        due += 0.02
        time.sleep(max(due - time.monotonic(), 0))
        times.append(time.monotonic())
    pipe.send(1000 * np.diff(times))


def _jitter(periods: Any) -> str:
    middle, worst = np.percentile(np.abs(periods - np.median(periods)), [50, 99])
    return f"median {middle:.2f} ms, p99 {worst:.2f} ms"


def _moves(board: Connection, go_on: bool = True) -> Any:
    board.send(go_on)
    return board.recv()


def main(seconds: float = 600.0) -> None:
    """Print the figures of a run that moves the arm for `seconds`."""
    require_ros("This benchmark")
    from std_srvs.srv import SetBool

    from capax_kinematics.ros.client import Client, private_domain

    (board, board_end), (clock, clock_end) = multiprocessing.Pipe(), multiprocessing.Pipe()
    with (
        private_domain(),
        tempfile.TemporaryFile() as log,
        in_a_process(_serve_board, board_end),
        Nodes(_ARM, board.recv(), "ssc32", _BAUD, "nominal", output=log) as nodes,
        Client(check=nodes.check) as client,
    ):
        pids = [process.pid for process in nodes.processes.values()]
        if not (answer := client.call(SetBool, "capax_driver/enable", data=True)).success:
            sys.exit(answer.message)
        before = _cpu_seconds(pids)
        time.sleep(_IDLE_SECONDS)
        idle = 100 * (_cpu_seconds(pids) - before) / _IDLE_SECONDS
        with in_a_process(_flood), in_a_process(_keep_time, clock_end):
            _swing(client, board, _WARM_UP_SECONDS)
            first = _megabytes(pids)
            delays, periods = _swing(client, board, seconds)
            last = _megabytes(pids)
            clock.send("stop")
            bare = clock.recv()
        client.call(SetBool, "capax_driver/enable", data=False)
        _moves(board, go_on=False)

    period = np.median(periods)
    rows = [
        (f"Jitter of the {period:.0f} ms stream period", _jitter(periods), "p99 under 2 ms"),
        ("Jitter of a loop that only sleeps", _jitter(bare), ""),
        ("Goal to first byte, median", f"{np.median(delays):.1f} ms", "under 25 ms"),
        (f"Goal to first byte, worst of {len(delays)}", f"{delays.max():.1f} ms", "under 25 ms"),
        ("Idle CPU, kinematics + driver", f"{idle[0]:.1f}% + {idle[1]:.1f}%", "under 10%"),
        *(
            (f"Memory of {name} over {seconds:g} s", f"{start:.1f} to {end:.1f} MB", "flat")
            for name, start, end in zip(nodes.processes, first, last, strict=True)
        ),
    ]
    print("| Driver | Measured | Target |\n|---|---|---|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def _swing(client: Any, board: Connection, seconds: float) -> tuple[Any, Any]:
    """Return in ms each goal's delay to its first byte, and the times between two commands."""
    from control_msgs.action import FollowJointTrajectory

    from capax_kinematics.ros.move_to import trajectory_message

    robot, rng = Robot.load(_ARM), np.random.default_rng(0)
    ends = robot.rest, robot.rest + np.radians([80, 0, 0, 0, 0])
    swings = [trajectory_message(robot, Planner(robot).plan(a, b)) for a, b in (ends, ends[::-1])]
    action = "capax_driver/follow_joint_trajectory"
    delays: list[float] = []
    periods: list[float] = []
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        for swing in swings:
            time.sleep(rng.uniform(0.05, 0.1))  # so that goals fall anywhere in the period
            _moves(board)
            sent = time.monotonic()
            result = client.finish(
                client.send(FollowJointTrajectory, action, trajectory=swing)
            ).result
            if result.error_code:
                sys.exit(result.error_string)
            moves = _moves(board)
            delays.append(moves[0] - sent)
            periods.extend(np.diff(moves))
    return 1000 * np.array(delays), 1000 * np.array(periods)


def _flood() -> None:
    from capax_kinematics.ros.client import Client

    service = connect(Client(), IK)
    for request in itertools.cycle(requests(Robot.load(_ARM), 100)):
        service.call(request)


def _cpu_seconds(pids: list[int]) -> Any:
    fields = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids]
    return np.array([int(each[11]) + int(each[12]) for each in fields]) / os.sysconf("SC_CLK_TCK")


def _megabytes(pids: list[int]) -> list[float]:
    pages = [int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in pids]
    return [count * os.sysconf("SC_PAGE_SIZE") / 1e6 for count in pages]


if __name__ == "__main__":
    main(*map(float, sys.argv[1:2]))

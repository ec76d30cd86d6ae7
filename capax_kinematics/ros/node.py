"""The executable `kinematics_node`."""

import sys
import threading
import time
from collections.abc import Callable

from capax_kinematics.ros.running import run_node


def main(args: list[str] | None = None) -> int:
    """Run the node until it is interrupted. Return the exit status."""
    return run_node("kinematics_node", _serve, args)


def _serve(interrupted: Callable[[], bool]) -> int:
    from capax_kinematics.ros.server import KinematicsNode
    from capax_kinematics.ros.spinner import Spinner

    node, ending = KinematicsNode(), threading.Event()

    def serve_fast_lane() -> None:
        while node.fast_lane.is_open and not ending.is_set():
            node.fast_lane.spin_once()
        ending.wait()

    fast_lane = threading.Thread(target=serve_fast_lane, daemon=True)
    with Spinner(node) as spinner:
        fast_lane.start()
        while not interrupted() and spinner.is_alive and fast_lane.is_alive():
            time.sleep(0.1)
        node.move_to.close()
        ending.set()
        fast_lane.join()
    return 0 if interrupted() else 1


if __name__ == "__main__":
    sys.exit(main())

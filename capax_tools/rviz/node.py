"""The executable `rviz_node`, which the launch files start with RViz."""

import sys
import time
from collections.abc import Callable

from capax_kinematics.ros.running import run_node


def main(args: list[str] | None = None) -> int:
    """Run the node until it is interrupted. Return the exit status."""
    return run_node("rviz_node", _serve, args)


def _serve(interrupted: Callable[[], bool]) -> int:
    from capax_kinematics.ros.spinner import Spinner
    from capax_tools.rviz.server import RvizNode

    node = RvizNode()
    with Spinner(node) as spinner:
        while not interrupted() and spinner.is_alive:
            time.sleep(0.1)
        spinner.stop()
        node.close()
    return 0 if interrupted() else 1


if __name__ == "__main__":
    sys.exit(main())

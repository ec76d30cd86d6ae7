"""The executable `kinematics_node`: start the node, and end it cleanly on SIGINT or SIGTERM."""

import signal
import sys
import threading
import time
from collections.abc import Callable

from capax_kinematics.errors import CapaxError


def main(args: list[str] | None = None) -> int:
    """Run the node until it is interrupted. Return the exit status."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))

    # ROS takes a second to import, and a Ctrl-C meanwhile must not show a traceback.
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=args, signal_handler_options=SignalHandlerOptions.NO)
    try:
        return _serve(lambda: bool(signals))
    except CapaxError as error:
        print(f"kinematics_node: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.try_shutdown()


def _serve(interrupted: Callable[[], bool]) -> int:
    from rclpy.executors import SingleThreadedExecutor

    from capax_kinematics.ros.server import KinematicsNode

    node, executor, ending = KinematicsNode(), SingleThreadedExecutor(), threading.Event()
    executor.add_node(node)

    def spin(once: Callable[[], None]) -> None:
        while not ending.is_set():
            once()

    loops = [executor.spin_once, *([node.fast_lane.spin_once] if node.fast_lane.is_open else [])]
    threads = [threading.Thread(target=spin, args=[loop], daemon=True) for loop in loops]
    for thread in threads:
        thread.start()
    while not interrupted() and all(thread.is_alive() for thread in threads):
        time.sleep(0.1)
    node.move_to.close()
    ending.set()
    while running := [thread for thread in threads if thread.is_alive()]:
        executor.create_task(ending.set)  # anything to do, so that `spin_once` returns
        running[0].join(0.1)
    executor.shutdown()
    node.destroy_node()
    return 0 if interrupted() else 1


if __name__ == "__main__":
    sys.exit(main())

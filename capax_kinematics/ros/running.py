"""Run a node as a program, which ends cleanly on SIGINT or SIGTERM."""

import signal
import sys
from collections.abc import Callable

from capax_kinematics.errors import CapaxError


def run_node(name: str, serve: Callable[[Callable[[], bool]], int], args: list[str] | None) -> int:
    """Return the exit status of `serve`, whose argument tells whether a signal has come."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    status = run_with_ros(name, lambda: serve(lambda: bool(signals)), args)
    for number in (signal.SIGINT, signal.SIGTERM):  # A late one would kill Python as it exits.
        signal.signal(number, signal.SIG_IGN)
    return status


def run_with_ros(name: str, serve: Callable[[], int], args: list[str] | None) -> int:
    """Return the exit status of `serve`, or 2 if it refuses its input.

    Handle the signals first. ROS takes a second to import, and a Ctrl-C meanwhile must not show a
    traceback.
    """
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=args, signal_handler_options=SignalHandlerOptions.NO)
    try:
        return serve()
    except CapaxError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.try_shutdown()

"""The executable `driver_node`. One Ctrl-C parks the arm, and a second stops it at once."""

from __future__ import annotations

import signal
import sys
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING

from capax_driver.errors import NOT_PARKED
from capax_driver.signals import on_interrupt
from capax_kinematics import CapaxError
from capax_kinematics.ros.running import run_with_ros

if TYPE_CHECKING:
    from collections.abc import Callable

    from capax_driver.ros.server import DriverNode

_REPORT_PERIOD = 0.02
_SWITCH_INTERVAL = 2e-4  # how long a busy thread can keep the serial thread from Python's lock


def main(args: list[str] | None = None) -> int:
    """Run the node until it is interrupted. Return the exit status."""
    interrupts: list[int] = []
    sys.setswitchinterval(_SWITCH_INTERVAL)
    with on_interrupt(interrupts.append, restore=signal.SIG_IGN):  # a late one changes no status
        return run_with_ros("driver_node", lambda: _serve(interrupts), args)


def _serve(interrupts: list[int]) -> int:
    """Report from this thread, while others serve the goals, the stops and the port."""
    from capax_driver.ros.server import DriverNode
    from capax_kinematics.ros.spinner import Spinner

    node = DriverNode()
    with ExitStack() as stack:
        spinners = [stack.enter_context(Spinner(each)) for each in (node, node.stop_node)]
        stack.callback(node.close)

        def is_well() -> bool:
            return all(spinner.is_alive for spinner in spinners)

        _report_while(node, lambda: not interrupts and not node.claim.rival and is_well())
        status = 0 if is_well() else 1
        parking = node.park()
        _report_while(node, lambda: len(interrupts) < 2 and not parking.done())
        if not parking.done() or parking.exception() or node.has_fault:
            node.get_logger().error(NOT_PARKED)
        if parking.done() and parking.exception():
            status = 1
        if node.claim.rival:
            raise CapaxError(node.claim.rival)
        return status


def _report_while(node: DriverNode, condition: Callable[[], bool]) -> None:
    beat = time.monotonic()
    while condition():
        node.report()
        beat = max(beat + _REPORT_PERIOD, time.monotonic())
        time.sleep(max(beat - time.monotonic(), 0))


if __name__ == "__main__":
    sys.exit(main())

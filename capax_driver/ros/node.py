"""The executable `driver_node`. One Ctrl-C parks the arm, and a second stops it at once."""

import signal
import sys
import threading
import time

from capax_kinematics import CapaxError

_REPORT_PERIOD = 0.02
_SWITCH_INTERVAL = 2e-4  # how long a busy thread can keep the serial thread from Python's lock


def main(args: list[str] | None = None) -> int:
    """Run the node until it is interrupted. Return the exit status."""
    signals: list[int] = []
    for name in {"SIGINT", "SIGTERM", "SIGHUP"}.intersection(dir(signal)):
        signal.signal(getattr(signal, name), lambda number, _: signals.append(number))
    sys.setswitchinterval(_SWITCH_INTERVAL)

    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=args, signal_handler_options=SignalHandlerOptions.NO)
    try:
        return _serve(signals)
    except CapaxError as error:
        print(f"driver_node: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.try_shutdown()


def _serve(signals: list[int]) -> int:
    """Report from this thread, while a second one runs the callbacks and a third the port."""
    from rclpy.executors import SingleThreadedExecutor

    from capax_driver.ros.server import DriverNode

    node = DriverNode()
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    ending = threading.Event()

    def spin() -> None:
        while not ending.is_set():
            executor.spin_once()

    callbacks = threading.Thread(target=spin, name="capax callbacks", daemon=True)
    callbacks.start()
    parking, beat = None, time.monotonic()
    try:
        while len(signals) < 2 and callbacks.is_alive() and not (parking and parking.done()):
            node.report()
            if signals and not parking:
                parking = node.park()
            beat = max(beat + _REPORT_PERIOD, time.monotonic())
            time.sleep(max(beat - time.monotonic(), 0))
    finally:
        node.close()
        ending.set()
        while callbacks.is_alive():
            executor.create_task(ending.set)
            callbacks.join(0.1)
        executor.shutdown()
        node.destroy_node()
    return 0 if signals else 1


if __name__ == "__main__":
    sys.exit(main())

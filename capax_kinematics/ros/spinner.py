"""A thread that runs one node's callbacks."""

import threading

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node


class Spinner:
    """Spins `node` from construction until `stop`. Leaving a `with` block also destroys it."""

    def __init__(self, node: Node) -> None:
        self.executor = SingleThreadedExecutor(context=node.context)
        self.executor.add_node(node)
        self._node = node
        self._ending = False
        self._thread = threading.Thread(target=self._spin, name=node.get_name(), daemon=True)
        self._thread.start()

    def __enter__(self) -> "Spinner":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._node.destroy_node()

    @property
    def is_alive(self) -> bool:
        """Whether it still spins. An exception in a callback ends it."""
        return self._thread.is_alive()

    def stop(self) -> None:
        """End the thread, once the callback that is running has returned."""
        self._ending = True
        while self._thread.is_alive():
            self.executor.create_task(lambda: None)  # anything to do, so that `spin_once` returns
            self._thread.join(0.1)
        self.executor.shutdown(timeout_sec=0)  # Some releases would wait for a paused coroutine.

    def _spin(self) -> None:
        while not self._ending:
            self.executor.spin_once()

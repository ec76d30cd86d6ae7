"""Let a node's coroutines await the serial thread's replies."""

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from capax_driver.control.replies import Reply
from capax_driver.errors import Preempted


class Replies:
    """Turns replies into ROS futures, and logs those that fail. The serial thread only rings."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._awaited: dict[Reply, Future] = {}
        self._bell = node.create_guard_condition(self._wake, ReentrantCallbackGroup())

    @property
    def pending(self) -> bool:
        """Whether a coroutine has yet to be woken."""
        return bool(self._awaited)

    def watch(self, reply: Reply) -> Future:
        """Return a ROS future that ends when `reply` does."""
        future = self._awaited[reply] = Future(executor=self._node.executor)
        reply.add_done_callback(lambda _: self._bell.trigger())
        return future

    def ring_again(self) -> None:
        """Call this now and then, since Fast DDS can lose a ring that comes as its wait ends."""
        if any(reply.done() for reply in list(self._awaited)):
            self._bell.trigger()

    def _wake(self) -> None:
        for reply in [each for each in list(self._awaited) if each.done()]:
            if (error := reply.exception()) and not isinstance(error, Preempted):
                self._node.get_logger().warning(str(error))
            self._awaited.pop(reply).set_result(None)

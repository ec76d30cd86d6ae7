"""Serve one service and one subscription of a node without its executor.

For each message, rclpy's executor builds a wait set of all the node's entities, several times
over. That costs far more than IK does. This loop keeps one wait set of two entities, through the
bindings that `rclpy.wait_for_message` uses. Those are not public, so each is tried at the start,
and under an rclpy that has changed them the executor serves the two names after all.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

_TIMEOUT_NANOSECONDS = 100_000_000


class _Reserved(ReentrantCallbackGroup):
    """Keeps its entities from the executor, until it is released."""

    released = False

    def can_execute(self, _entity: Any) -> bool:
        return self.released


class FastLane:
    """Each of `service` and `topic` is (type, name, callback).

    If the lane `is_open`, one thread is to call `spin_once`.
    """

    def __init__(
        self,
        node: Node,
        service: tuple[Any, str, Callable[[Any, Any], Any]],
        topic: tuple[Any, str, Callable[[Any], None]],
    ) -> None:
        group = _Reserved()
        self._service = node.create_service(*service, callback_group=group)
        self._topic = node.create_subscription(
            *topic, qos_profile_sensor_data, callback_group=group
        )
        try:
            from rclpy.impl.implementation_singleton import rclpy_implementation

            # The counts are of subscriptions, guards, timers, clients, services and events.
            self._waiting = rclpy_implementation.WaitSet(1, 0, 0, 0, 1, 0, node.context.handle)
            self._wait(0)
            self._take_message()
            self._take_request()
        except Exception as error:  # noqa: BLE001 (there is no telling how the bindings may change)
            node.get_logger().warning(f"{service[1]} will be slower with this rclpy: {error!r}")
            group.released = True
        self.is_open = not group.released

    def spin_once(self) -> None:
        """Handle what comes within a tenth of a second, a message before a request."""
        has_message, has_request = self._wait(_TIMEOUT_NANOSECONDS)
        if has_message:
            self._take_message()
        if has_request:
            self._take_request()

    def _wait(self, nanoseconds: int) -> tuple[bool, bool]:
        waiting = self._waiting
        waiting.clear_entities()
        waiting.add_subscription(self._topic.handle)
        waiting.add_service(self._service.handle)
        waiting.wait(nanoseconds)
        return waiting.is_ready("subscription", 0), waiting.is_ready("service", 0)

    def _take_message(self) -> None:
        topic = self._topic
        if taken := topic.handle.take_message(topic.msg_type, False):
            topic.callback(taken[0])

    def _take_request(self) -> None:
        service = self._service
        request, header = service.handle.service_take_request(service.srv_type.Request)
        if header is not None:
            service.send_response(service.callback(request, service.srv_type.Response()), header)

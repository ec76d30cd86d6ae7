"""Serve one service and one subscription of a node without its executor.

For each message, rclpy's executor builds a wait set of all the node's entities, several times
over. That costs far more than IK does. This loop keeps one wait set of two entities, through the
bindings that `rclpy.wait_for_message` uses.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

_TIMEOUT_NANOSECONDS = 100_000_000


class _NotForTheExecutor(ReentrantCallbackGroup):
    def can_execute(self, _entity: Any) -> bool:
        return False


class FastLane:
    """Each of `service` and `topic` is (type, name, callback). One thread calls `spin_once`."""

    def __init__(
        self,
        node: Node,
        service: tuple[Any, str, Callable[[Any, Any], Any]],
        topic: tuple[Any, str, Callable[[Any], None]],
    ) -> None:
        group = _NotForTheExecutor()
        self._service = node.create_service(*service, callback_group=group)
        self._topic = node.create_subscription(
            *topic, qos_profile_sensor_data, callback_group=group
        )
        # The counts are of subscriptions, guards, timers, clients, services and events.
        self._waiting = rclpy_implementation.WaitSet(1, 0, 0, 0, 1, 0, node.context.handle)

    def spin_once(self) -> None:
        """Handle what comes within a tenth of a second, a message before a request."""
        service, topic, waiting = self._service, self._topic, self._waiting
        waiting.clear_entities()
        waiting.add_subscription(topic.handle)
        waiting.add_service(service.handle)
        waiting.wait(_TIMEOUT_NANOSECONDS)
        if waiting.is_ready("subscription", 0) and (
            taken := topic.handle.take_message(topic.msg_type, False)
        ):
            topic.callback(taken[0])
        if waiting.is_ready("service", 0):
            request, header = service.handle.service_take_request(service.srv_type.Request)
            if header is not None:
                service.send_response(
                    service.callback(request, service.srv_type.Response()), header
                )

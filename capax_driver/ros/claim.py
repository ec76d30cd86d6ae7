"""One driver for each namespace. With two, a client cannot tell which of them has moved an arm."""

import hashlib
import json
import os
import socket
import sys
import time
from contextlib import suppress

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

from capax_kinematics import CapaxError

CLAIMS = "capax_driver/_claim"
_NEW_FOR = 10.0  # s; ample for DDS to discover the other drivers


class Claim:
    """Refuses at once a second driver on this computer, and finds one on another by DDS.

    Of two that hear each other, the one that started later gives way. One that has run for
    `_NEW_FOR` never does, so a newcomer whose clock is wrong cannot end it.
    """

    def __init__(self, node: Node, port: str) -> None:
        self.rival = ""
        """The error with which to end, once an earlier driver has been heard."""
        self._namespace = node.get_namespace()
        self._lock = self._take_lock(node.context.get_domain_id())
        self._is_new, self._started = True, time.time()
        self._holder = f"port {port}, process {os.getpid()} on {socket.gethostname()}"
        latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._publisher = node.create_publisher(String, CLAIMS, latched)
        node.create_subscription(String, CLAIMS, self._hear, latched)
        self._timer = node.create_timer(_NEW_FOR, self._settle)
        self._publish()

    def release(self) -> None:
        """Let the next driver start."""
        self._lock.close()

    def _take_lock(self, domain: int) -> socket.socket:
        """Bind a name in Linux's abstract namespace, which is freed however the process ends."""
        if sys.platform != "linux":
            return socket.socket()
        lock = socket.socket(socket.AF_UNIX)
        try:
            name = hashlib.sha256(f"{domain} {self._namespace}".encode()).hexdigest()
            lock.bind(f"\0capax driver {name}")
        except OSError:
            lock.close()
            raise CapaxError(self._refusal("on this computer")) from None
        return lock

    def _rank(self) -> list[object]:
        return [self._is_new, self._started, self._holder]

    def _publish(self) -> None:
        self._publisher.publish(String(data=json.dumps(self._rank())))

    def _settle(self) -> None:
        self._timer.cancel()
        self._is_new = False
        self._publish()

    def _hear(self, message: String) -> None:
        with suppress(ValueError, TypeError, IndexError):  # someone else's broken message
            other = json.loads(message.data)
            if self._is_new and other < self._rank():
                self.rival = self._refusal(f"({other[2]})")

    def _refusal(self, where: str) -> str:
        return (
            f"Another driver already serves the namespace {self._namespace} {where}. End it, "
            "or give this one another namespace or another ROS_DOMAIN_ID."
        )

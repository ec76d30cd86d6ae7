"""Blocking calls to ROS services and actions, and a ROS domain that nobody else is in."""

from __future__ import annotations

import os
import random
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import rclpy
from rclpy.action import ActionClient
from rclpy.signals import SignalHandlerOptions

from capax_kinematics import CapaxError
from capax_kinematics.ros.spinner import Spinner

_T = TypeVar("_T")


@contextmanager
def private_domain() -> Iterator[int]:
    """Keep ROS, in this process and its children, on loopback and in an unused domain."""
    domain, claim = _claim_domain()
    settings = {
        "ROS_DOMAIN_ID": str(domain),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "ROS_LOCALHOST_ONLY": "1" if os.environ.get("ROS_DISTRO") == "humble" else None,
        "ROS_STATIC_PEERS": None,
        "ROS_DISCOVERY_SERVER": None,
    }
    before = {name: os.environ.get(name) for name in settings}
    try:
        _set_environment(settings)
        yield domain
    finally:
        _set_environment(before)
        claim.close()


def _claim_domain() -> tuple[int, socket.socket]:
    """Return a domain with no participant here, and the socket whose port reserves it."""
    for domain in random.SystemRandom().sample(range(20, 102), 82):
        address = ("127.0.0.1", 7410 + 250 * domain)  # where DDS puts the first participant
        claim = socket.socket(type=socket.SOCK_STREAM)
        try:
            claim.bind(address)
            with socket.socket(type=socket.SOCK_DGRAM) as participant:
                participant.bind(address)
        except OSError:
            claim.close()
        else:
            return domain, claim
    raise CapaxError("No ROS domain from 20 to 101 is free on this machine's loopback.")


def _set_environment(values: dict[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


class Client:
    """A node with a ROS context of its own, spun by a thread until `close`.

    Every wait ends in a CapaxError after `timeout` seconds. `check` is called while waiting, and
    may raise to end the wait sooner.
    """

    def __init__(
        self, namespace: str = "", timeout: float = 30.0, check: Callable[[], None] = lambda: None
    ) -> None:
        self.timeout = timeout
        self.check = check
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node(
            f"capax_client_{os.getpid()}_{id(self):x}",
            context=self._context,
            namespace=namespace,
            start_parameter_services=False,
        )
        self._ends: dict[str, Any] = {}
        self._spinner = Spinner(self.node)

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop spinning, and leave the ROS graph."""
        self._spinner.stop()
        for end in self._ends.values():
            if isinstance(end, ActionClient):
                end.destroy()
        self.node.destroy_node()
        self._context.try_shutdown()

    def call(self, kind: Any, name: str, /, **fields: Any) -> Any:
        """Call a service with a request made of `fields`, and return the response."""
        service, request = self.service(kind, name), kind.Request(**fields)
        return self.result(self.run(lambda: service.call_async(request)), f"{name} to answer")

    def prepare(self, kind: Any, name: str) -> Any:
        """Return the client of a service. Make it early, and it is discovered by its first call."""
        if name not in self._ends:
            self._ends[name] = self.run(lambda: self.node.create_client(kind, name))
        return self._ends[name]

    def service(self, kind: Any, name: str) -> Any:
        """Return the client of a service, once that is there."""
        service = self.prepare(kind, name)
        self.wait(service.service_is_ready, f"the service {name}")
        return service

    def call_until_answered(self, kind: Any, name: str) -> Any:
        """Call a service that may be called twice, and repeat the call each second.

        A server loses its answer to a client that it has yet to discover.
        """
        service, began, answered = self.service(kind, name), time.monotonic(), threading.Event()
        calls: list[Any] = []

        def answer() -> Any:
            if len(calls) <= time.monotonic() - began:
                calls.append(self.run(lambda: service.call_async(kind.Request())))
                calls[-1].add_done_callback(lambda _: answered.set())
            return next((call for call in calls if call.done()), None)

        return self.wait(answer, f"{name} to answer", answered.wait).result()

    def send(
        self, kind: Any, name: str, feedback: Any = None, goal_id: Any = None, **fields: Any
    ) -> Any:
        """Send an action a goal made of `fields`, and return its handle."""
        if name not in self._ends:
            self._ends[name] = self.run(lambda: ActionClient(self.node, kind, name))
        action, goal = self._ends[name], kind.Goal(**fields)
        self.wait(action.server_is_ready, f"the action {name}")
        sent = self.run(lambda: action.send_goal_async(goal, feedback, goal_id))
        return self.result(sent, f"{name} to take the goal")

    def finish(self, handle: Any) -> Any:
        """Wait for a goal to end, and return its `status` and its `result`."""
        if not handle.accepted:
            raise CapaxError("The goal was rejected.")
        return self.result(self.run(handle.get_result_async), "the goal to end")

    def run(self, function: Callable[[], _T]) -> _T:
        """Call a function in the spinning thread, where it cannot race with a callback."""
        value: _T = self.result(self._spinner.executor.create_task(function), "the ROS executor")
        return value

    def result(self, future: Any, what: str = "an answer") -> Any:
        """Wait for an rclpy future, and return its result."""
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        self.wait(future.done, what, done.wait)
        return future.result()

    def wait(
        self, condition: Callable[[], _T], what: str, pause: Callable[[float], Any] = time.sleep
    ) -> _T:
        """Wait until `condition` returns something true, and return that."""
        deadline = time.monotonic() + self.timeout
        while not (value := condition()):
            self.check()
            if time.monotonic() > deadline:
                raise CapaxError(f"Waited {self.timeout:g} s in vain for {what}.")
            pause(0.01)
        return value

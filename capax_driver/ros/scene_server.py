"""The driver node's names for reading and changing its scene."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node

from capax import msg
from capax.srv import AddObstacles, ChangeObstacle, GetScene
from capax_driver.control.driver import Driver
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.gate import Gate
from capax_driver.ros import messages
from capax_driver.ros.replies import Replies
from capax_kinematics import CapaxError, Scene
from capax_kinematics.ros.messages import latched
from capax_kinematics.ros.scenes import GET_SCENE, SCENE, read_obstacle, scene_message

#: The service for each kind of edit.
EDIT_SERVICES = {
    "add": (AddObstacles, "add_obstacles"),
    "remove": (ChangeObstacle, "remove_obstacle"),
    "attach": (ChangeObstacle, "attach"),
    "detach": (ChangeObstacle, "detach"),
}


class SceneServer:
    """Serves the edits. Each is answered once `message`, which any thread may read, shows it."""

    def __init__(self, node: Node, driver: Driver, gate: Gate, replies: Replies) -> None:
        self._driver = driver
        self._gate = gate
        self._replies = replies
        self._publisher = node.create_publisher(msg.Scene, SCENE, latched())
        self._published: Scene | None = None
        # From the clock, so that a client can tell a restarted driver's scene from the old one's.
        self.message = msg.Scene(revision=time.time_ns())
        self._publish()
        node.create_service(GetScene, GET_SCENE, lambda *_: GetScene.Response(scene=self.message))
        group = ReentrantCallbackGroup()
        for verb, (kind, name) in EDIT_SERVICES.items():
            serve = self._serving(partial(_read_edit, verb))
            node.create_service(kind, f"capax_driver/{name}", serve, callback_group=group)

    def _serving(self, read: Callable[[Any], SceneEdit]) -> Callable[[Any, Any], Any]:
        async def serve(request: Any, response: Any) -> Any:
            try:
                reply = self._gate.edit_scene(read(request))
            except CapaxError as error:
                response.message = str(error)
                return response
            await self._replies.watch(reply)
            self._publish()
            return messages.respond(reply, response)

        return serve

    def _publish(self) -> None:
        scene = self._driver.envelope.scene
        if scene is not self._published:
            self._published = scene
            self.message = scene_message(scene, self.message.revision + 1)
            self._publisher.publish(self.message)


def _read_edit(verb: Any, request: Any) -> SceneEdit:
    if verb == "add":
        return SceneEdit(verb, obstacles=tuple(map(read_obstacle, request.obstacles)))
    return SceneEdit(verb, request.name)

"""From limp, or from wherever another program left the servos, to a known position."""

import math
from collections.abc import Iterator, Mapping

from capax_driver.control.mover import Mover
from capax_driver.errors import MoveError, collision
from capax_driver.serial_line.link import Link
from capax_kinematics.language import tr

_EASING_TIME = 10.0  # for the whole of a controller's scale: 18 deg/s on a servo of 180 deg


def waking_objection(mover: Mover) -> MoveError | None:
    """Return why the arm may not wake where the mover has it. The floor is no reason."""
    envelope = mover.envelope
    standing = {each.name for each in envelope.scene.obstacles if not each.is_held}
    for contact in envelope.checker.contacts(mover.position) if standing else ():
        if contact.other in standing:
            return collision(
                tr(
                    "The arm cannot wake: at its rest pose, {contact}. Move or remove that "
                    "obstacle, or change the rest pose.",
                    contact=contact,
                )
            )
    return None


class Waking:
    """Wakes limp servos, and eases back those that are past a limit, one at a time.

    Its methods are procedures. Each yields when it has to wait, and is resumed whenever the link
    is clear to send. After `cancel` they end as soon as that leaves the servos still.
    """

    def __init__(self, link: Link, settling_time: float) -> None:
        self.cancelled = False
        self._link = link
        self._protocol = link.protocol
        self._settling_time = settling_time

    def cancel(self) -> None:
        """Give up, and release the servos that have been woken so far."""
        self.cancelled = True

    def take_over(self, channels: list[int]) -> Iterator[None]:
        """Find where the board is holding its servos. This cannot be cut short."""
        yield from self._link.pause_until_landed()  # a release may have yet to take effect
        for request in self._protocol.take_over(channels):
            self._link.ask(request)
            yield

    def bring_to(self, wanted: Mapping[int, float]) -> Iterator[None]:
        """Bring the servos that `take_over` found limp or elsewhere to these setpoints."""
        link, protocol, present, woken = self._link, self._protocol, self._protocol.reported, []
        for channel, setpoint in wanted.items():
            if self.cancelled:
                break
            if channel not in present:
                woken.append(channel)
                link.command(protocol.wake({channel: setpoint}))
            elif abs(present[channel] - setpoint) > protocol.report_step + protocol.resolution:
                yield from self._ease(channel, present[channel], setpoint)
            else:
                continue
            yield from self._unless_cancelled(link.pause(self._settling_time))
        if not self.cancelled:
            link.frame(wanted, wanted, last=True)  # reports are coarse; this makes them true
            yield from self._unless_cancelled(link.pause_until_landed())
        if self.cancelled and woken:
            link.command(protocol.release(woken))

    def _ease(self, channel: int, position: float, wanted: float) -> Iterator[None]:
        """Move slowly and in frames, so that it can be stopped and no board need interpolate."""
        scale = self._protocol.scale
        speed = (scale.highest - scale.lowest) / _EASING_TIME
        position = scale.clip(position)
        while position != wanted and not self.cancelled:
            if due := self._link.due_frame():
                start, step = position, speed * due[1]
                near = abs(wanted - start) <= step
                position = wanted if near else start + math.copysign(step, wanted - start)
                self._link.frame({channel: start}, {channel: position}, last=near)
            yield

    def _unless_cancelled(self, waiting: Iterator[None]) -> Iterator[None]:
        for _ in waiting:
            yield
            if self.cancelled:
                return

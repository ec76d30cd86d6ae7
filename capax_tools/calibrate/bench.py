"""Servos driven by their pulses alone, before any calibration exists."""

import math
import time

from capax_tools.conversation import Conversation

SPEED = 500.0
"""Microseconds of pulse a second: about 45 degrees a second."""
_WAKING_TIME = 0.5


class Bench:
    """Wakes servos and moves them slowly, one at a time. `pulses` holds those that are awake."""

    def __init__(self, conversation: Conversation) -> None:
        self.protocol = conversation.protocol
        self.pulses: dict[int, int] = {}
        self._conversation = conversation

    def adopt(self, channel: int) -> bool:
        """Take over a channel if the board is already driving it, and tell whether it is."""
        self.pulses.pop(channel, None)
        for request in self.protocol.take_over([channel]):
            self._conversation.ask(request)
        if channel in self.protocol.reported:
            self.pulses[channel] = round(self.protocol.scale.clip(self.protocol.reported[channel]))
        return channel in self.pulses

    def wake(self, channel: int, pulse: int) -> None:
        """Start a limp servo, which jumps to `pulse`."""
        self._conversation.ask(self.protocol.wake({channel: pulse}))
        self.pulses[channel] = pulse
        time.sleep(_WAKING_TIME)

    def glide(self, channel: int, pulse: int) -> None:
        """Move to `pulse` at `SPEED`, in steps so short that an interruption stops it at once."""
        self._conversation.ask(self.protocol.heartbeat())  # it may have reset since the last key
        period = max(0.04, self.protocol.shortest_move)
        start = self.pulses[channel]
        steps = math.ceil(abs(pulse - start) / (SPEED * period))
        for step in range(1, steps + 1):
            width = round(start + (pulse - start) * step / steps)
            self._conversation.ask(self.protocol.move({channel: width}, period))
            self.pulses[channel] = width
            time.sleep(period)

    def release(self, *channels: int) -> None:
        """Let servos go limp."""
        self._conversation.ask(self.protocol.release(channels) + self.protocol.heartbeat())
        for channel in channels:
            self.pulses.pop(channel, None)

    def recover(self, pulses: dict[int, int]) -> None:
        """Reconnect after a fault, and bring the servos to `pulses`."""
        self._conversation.greet()
        for channel, pulse in pulses.items():
            if self.adopt(channel):
                self.glide(channel, pulse)
            else:
                self.wake(channel, pulse)
